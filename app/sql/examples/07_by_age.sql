-- What share of each age group had been infected?
-- This is the last week that the surveys by age reach.
select
    name, week_ending, age_group, columns('^ever_infected_share'),
    round(people_infected)::bigint as people_infected, interval_level, caveat
from marts.answers_by_age
where region = {{ largest('answers_by_age') }}
qualify week_ending = max(week_ending) over ()
order by age_group
