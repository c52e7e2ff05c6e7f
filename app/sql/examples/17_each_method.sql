-- How many infections does each method count?
-- The totals cover different days: read counted_from and as_of before comparing them.
select
    name, method, counted_from, as_of, round(columns('^cumulative_infections'))::bigint,
    interval_level, includes_reinfections, fit_status
from marts.region_summary
inner join marts.regions using (region)
where region = {{ largest('region_summary', 'cumulative_infections is not null') }}
    and cumulative_infections is not null
order by as_of desc
