with estimates as (select * from {{ source('estimates', 'daily') }}),

fits as (select * from {{ ref('int_fits') }}),

flags as (
    select 'deconvolution' as method, region, date, is_extrapolated
    from {{ source('estimates', 'deconvolution_days') }}
    union all by name
    select 'bias_analysis' as method, region, date, is_extrapolated, is_clipped
    from {{ source('estimates', 'bias_analysis_days') }}
),

widened as (
    select
        method,
        region,
        date,
        {{- widen_estimates([
            'infections', 'cumulative_infections', 'ever_infected_share', 'prevalence',
            'reproduction_number', 'undercount_factor', 'expected_deaths'
        ]) }}
    from estimates
    group by method, region, date
)

select
    widened.*,
    fit_status,
    is_simulated,
    counted_from,
    includes_reinfections,
    coalesce(is_extrapolated, false) as is_extrapolated,
    coalesce(is_clipped, false) as is_clipped
from widened
left join fits using (method, region)
left join flags using (method, region, date)
order by method, region, date
