with estimates as (select * from {{ source('estimates', 'daily') }}),

fits as (select * from {{ ref('int_fits') }}),

widened as (
    select
        method,
        region,
        date,
        {{- widen_estimates([
            'infections', 'cumulative_infections', 'ever_infected_share', 'prevalence',
            'reproduction_number', 'undercount_factor', 'expected_deaths'
        ]) }},
        coalesce(bool_or(columns('^is_')), false)
    from estimates
    group by method, region, date
)

select
    widened.* exclude (is_extrapolated, is_clipped, is_after_last_survey),
    fit_status,
    is_simulated,
    counted_from,
    includes_reinfections,
    is_extrapolated,
    is_clipped,
    is_after_last_survey,
    fit_reason
from widened
left join fits using (method, region)
order by method, region, date
