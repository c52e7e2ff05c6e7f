with stored as (select * from {{ source('estimates', 'sir_projection_summary') }}),

runs as (select region, run_id from {{ source('estimates', 'fits') }} where method = 'sir'),

fits as (select * from {{ ref('int_fits') }} where method = 'sir'),

observed as (select region, date, cumulative_deaths from {{ ref('stg_nytimes__deaths') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

-- A scenario whose region was not fitted is stored with another region. That row stands only for the latest
-- run, and gives way to a projection kept with its own region's earlier fit.
scenarios as (
    select scenario_region as region, stored.* exclude (region, scenario_region)
    from stored
    inner join runs using (region)
    where stored.region = scenario_region or run_id = (select max(run_id) from runs)
    qualify row_number() over (partition by scenario, scenario_region order by stored.region != scenario_region) = 1
)

select
    scenario,
    scenarios.region,
    status,
    reason,
    start_date,
    end_date,
    assumptions,
    fitted_through,
    fitted_through > start_date as is_fitted_after_start,
    vaccinations_through,
    case when status = 'ok' then coalesce(vaccinations_through > fitted_through, false) end
        as uses_later_vaccinations,
    columns('^further_infections'),
    suppression_threshold,
    suppressed_draws_share,
    columns('^suppression_date'),
    columns('^immune_share_at_suppression'),
    columns('^deaths_first_100_days'),
    day_100.cumulative_deaths - at_start.cumulative_deaths as observed_deaths_first_100_days,
    columns('^further_deaths'),
    at_end.cumulative_deaths - at_start.cumulative_deaths as observed_further_deaths,
    columns('^deaths_from_further_infections'),
    interval_level,
    fit_status,
    fit_reason,
    regions_lacking,
    settings.is_simulated
from scenarios
left join fits on scenarios.region = fits.region
left join observed as at_start on scenarios.region = at_start.region and at_start.date = start_date
left join observed as day_100 on scenarios.region = day_100.region and day_100.date = start_date + 100
left join observed as at_end on scenarios.region = at_end.region and at_end.date = end_date
cross join settings
order by scenarios.region, scenario
