with results as (select * from {{ ref('int_joint_surveys') }}),

joint as (select * from {{ source('estimates', 'joint_survey_predictions') }}),

countries as (select * from {{ source('estimates', 'joint_country_predictions') }}),

national as (select region, survey, sample_size from {{ ref('int_country_surveys') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'joint'),

reported as (select * from {{ ref('int_reported_shares') }}),

regions as (select * from {{ ref('int_regions') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

ratios as (
    select
        results.*,
        date_trunc('quarter', survey_date) as quarter,
        reported_share,
        positive_share / nullif(reported_share, 0) as ratio
    from results
    inner join reported
        on results.region = reported.region and reported.date = survey_date - {{ seroconversion_days() }}
    inner join regions on results.region = regions.region
    cross join settings
    -- The US territories are no part of the nation that joint fits.
    where kind = 'antibody' and (has_own_regions or parent is not null)
),

others_ratios as (
    select series, quarter, own.region, median(ratio) as others_ratio
    from (select distinct series, quarter, region from ratios) as own
    inner join ratios as others using (series, quarter)
    where others.region <> own.region and others.is_fitted and ratio is not null
    group by all
),

predictions as (
    select 'joint' as method, joint.*, survey, kind, sample_size, fit_status
    from joint
    inner join fits using (region)
    left join results using (series, region, site, survey_date)
    union all by name
    select
        'scaled_cases' as method,
        ratios.* exclude (interval_level),
        least(reported_share * others_ratio, 1) as predicted_share,
        true as is_held_out
    from ratios
    inner join others_ratios using (series, quarter, region)
    union all by name
    select
        countries.*,
        'serotracker' as series,
        survey as site,
        'antibody' as kind,
        sample_size,
        true as is_held_out,
        region in (from {{ ref('int_fitted_countries') }}) as is_fitted,
        case when countries.method = 'joint' then fit_status end as fit_status
    from countries
    inner join fits using (region)
    left join national using (region, survey)
)

select
    method,
    series,
    region,
    site,
    survey_date,
    positive_share,
    predicted_share,
    predicted_share_lower,
    predicted_share_upper,
    interval_level,
    is_held_out,
    is_fitted,
    fold,
    survey,
    kind,
    sample_size,
    fit_status,
    is_simulated
from predictions
cross join settings
order by method, series, region, site, survey_date
