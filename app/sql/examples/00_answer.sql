-- How many had been infected in each place by a date?
-- Weeks end on Saturday. For one place, add: and name = 'Ohio'
select
    name, week_ending, round(people_infected) as people_infected,
    ever_infected_share, ever_infected_share_lower, ever_infected_share_upper,
    cumulative_cases, undercount_factor, method, caveat
from marts.answers
where date '2021-01-01' between week_ending - 6 and week_ending and level is distinct from 'county'
order by people_infected desc
