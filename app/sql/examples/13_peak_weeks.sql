-- In which week did each place's infections peak?
select
    name, week_ending, round(columns('^infections'))::bigint, interval_level,
    infections / population as share_of_population, method, caveat
from marts.answers
where {{ main_places() }} and infections is not null and not is_extrapolated
qualify row_number() over (partition by region order by answers.infections desc) = 1
order by share_of_population desc
