with projected as (select * from {{ source('estimates', 'sir_projections') }}),

scenarios as (select * from {{ ref('projection_summary') }}),

observed as (select * from {{ ref('stg_nytimes__deaths') }})

select
    projected.scenario,
    projected.region,
    projected.* exclude (scenario, region),
    on_day.new_deaths as observed_deaths,
    on_day.cumulative_deaths - at_start.cumulative_deaths as observed_further_deaths,
    start_date,
    is_fitted_after_start,
    uses_later_vaccinations,
    fit_status,
    regions_lacking,
    is_simulated
from projected
inner join scenarios on projected.scenario = scenarios.scenario and projected.region = scenarios.region
left join observed as on_day on projected.region = on_day.region and projected.date = on_day.date
left join observed as at_start on projected.region = at_start.region and at_start.date = start_date
order by projected.region, projected.scenario, projected.date
