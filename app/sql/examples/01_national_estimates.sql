-- How many were infected, by each method?
-- The totals cover different days: read as_of and counted_from before comparing them.
select
    method, counted_from, as_of, cumulative_infections, cumulative_infections_lower,
    cumulative_infections_upper, interval_level, fit_status
from marts.region_summary
where region = 'US' and cumulative_infections is not null
order by as_of
