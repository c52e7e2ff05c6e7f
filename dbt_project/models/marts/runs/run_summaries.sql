with summaries as (select * from {{ source('meta', 'run_summaries') }}),

runs as (select * from {{ source('meta', 'runs') }})

select
    run_id,
    method,
    region,
    max(fitted_run_id) as fitted_run_id,
    max(as_of) as as_of,
    {{- widen_estimates([
        'cumulative_infections', 'ever_infected_share', 'ifr', 'undercount_factor', 'detected_share'
    ]) }},
    max(status) as fit_status,
    is_simulated
from summaries
inner join runs using (run_id)
group by all
order by run_id, method, region
