with sir as (select * from {{ ref('int_sir_infections_weekly') }}),

deconvolution as (select * from {{ source('estimates', 'deconvolution_weeks') }}),

bias_analysis as (select * from {{ source('estimates', 'bias_analysis_weeks') }}),

demographic_ifr as (select * from {{ source('estimates', 'demographic_ifr_weeks') }}),

fits as (select * from {{ ref('int_fits') }}),

-- Only a method knows how its days add up to a weekly interval. Add its model here with `union all by name`.
weeks as (
    select * from sir
    union all by name
    select 'deconvolution' as method, * from deconvolution
    union all by name
    select 'bias_analysis' as method, * from bias_analysis
    union all by name
    select 'demographic_ifr' as method, * from demographic_ifr
)

select
    weeks.* exclude (is_extrapolated),
    fit_status,
    is_simulated,
    counted_from,
    includes_reinfections,
    coalesce(is_extrapolated, false) as is_extrapolated
from weeks
left join fits using (method, region)
order by method, region, week_ending
