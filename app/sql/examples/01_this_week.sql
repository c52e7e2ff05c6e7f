-- How many were infected in the latest week, and are infections rising?
-- prevalence is the share of people who would test positive. Each place has its own latest week.
select
    name, week_ending, round(columns('^infections'))::bigint, chance_rising,
    prevalence, prevalence_lower, prevalence_upper, reported_through, caveat
from marts.answers
where {{ main_places() }} and prevalence is not null
qualify week_ending = max(week_ending) over (partition by region)
order by week_ending desc, population desc
