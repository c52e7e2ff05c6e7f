{% set seroconversion_days = 14 %}

with cdc as (select * from {{ ref('antibody_surveys') }}),

known as (select * from {{ ref('surveys') }} where kind = 'antibody'),

cited as (select * from {{ ref('validation_serosurveys') }}),

days as (select * from {{ ref('infections_daily') }}),

reports as (select * from {{ ref('reports_daily') }} where cumulative_cases is not null),

regions as (select * from {{ ref('regions') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

surveys as (
    select survey as yardstick, region, survey, date as survey_date, columns('^positive_share')
    from cdc
    union all by name
    select
        case when is_fitted then 'fitted_surveys' else 'small_surveys' end as yardstick,
        region,
        survey,
        start_date + ((end_date - start_date) // 2)::integer as survey_date,
        columns('^positive_share')
    from known
    union all by name
    select 'small_surveys' as yardstick, region, survey, end_date as survey_date, columns('^positive_share')
    from cited
    anti join known using (region, end_date)
    cross join settings
    where not is_simulated and not has_own_regions
),

-- A region's cases come whole from one source, the one that runs latest.
case_sources as (
    select source, region
    from reports
    group by source, region
    qualify row_number() over (partition by region order by max(date) desc, source) = 1
),

baselines as (
    select method, region, date, least(multiple * cumulative_cases / population, 1) as ever_infected_share
    from reports
    inner join case_sources using (source, region)
    inner join regions using (region)
    cross join (values ('reported_cases', 1), ('twice_reported_cases', 2)) as multiples (method, multiple)
    where population > 0
),

estimates as (
    select
        method, region, date, columns('^ever_infected_share'), interval_level, counted_from, fit_status,
        false as is_baseline
    from days
    where fit_status in ('ok', 'warning') and ever_infected_share is not null
    union all by name
    select *, true as is_baseline from baselines
),

pairs as (
    select surveys.*, estimates.* exclude (region), ever_infected_share / positive_share - 1 as relative_error
    from surveys
    inner join estimates
        on surveys.region = estimates.region and estimates.date = survey_date - {{ seroconversion_days }}
    where positive_share > 0
)

select
    method,
    yardstick,
    region,
    survey,
    survey_date,
    date,
    not (
        (method = 'sir' and yardstick = 'fitted_surveys')
        or (method = 'deconvolution' and yardstick in ('commercial', 'donor'))
        or (method = 'deconvolution' and yardstick = 'fitted_surveys' and region not in (select region from cdc))
    ) as is_held_out,
    is_baseline,
    columns('^positive_share'),
    columns('^ever_infected_share'),
    interval_level,
    relative_error,
    max(relative_error) filter (method = 'twice_reported_cases') over (
        partition by yardstick, region, survey, survey_date
    ) as baseline_relative_error,
    positive_share between ever_infected_share_lower and ever_infected_share_upper as is_covered,
    counted_from,
    fit_status,
    is_simulated
from pairs
cross join settings
order by method, yardstick, region, survey_date, survey
