-- Where were the most infections missed?
-- undercount_factor is infections so far per reported case. Do not rank places whose intervals overlap.
select name, as_of, columns('^undercount_factor'), interval_level, cumulative_cases, method, caveat
from marts.answers
where {{ main_places() }} and {{ surveyed_week(main_places()) }} between week_ending - 6 and week_ending
    and undercount_factor is not null
order by undercount_factor desc
