with summaries as (select * from {{ source('meta', 'run_summaries') }}),

runs as (select * from {{ source('meta', 'runs') }}),

widened as (
    select
        run_id,
        method,
        region,
        max(fitted_run_id) as fitted_run_id,
        max(as_of) as as_of,
        {{- widen_estimates([
            'cumulative_infections', 'ever_infected_share', 'ifr', 'undercount_factor', 'detected_share'
        ]) }},
        max(status) as fit_status
    from summaries
    group by run_id, method, region
)

select widened.*, is_simulated
from widened
inner join runs using (run_id)
order by run_id, method, region
