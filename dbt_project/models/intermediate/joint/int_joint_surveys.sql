with cdc as (select * from {{ ref('stg_cdc_serology__results') }}),

assays as (select * from {{ ref('assays') }}),

listed as (select * from {{ ref('int_surveys') }}),

built_in as (select * from {{ ref('int_built_in_surveys') }}),

ages as (select * from {{ ref('int_joint_ages') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

adults as (
    select
        region,
        sum(population) filter (age between 18 and 49) as aged_18_to_49,
        sum(population) filter (age between 50 and 64) as aged_50_to_64,
        sum(population) filter (age >= 65) as aged_65_and_over
    from ages
    group by region
),

nationwide as (
    select
        series,
        region,
        area as site,
        title as survey,
        'antibody' as kind,
        date as survey_date,
        positive_share,
        sample_size,
        positive_share_lower,
        positive_share_upper,
        0.95::double as interval_level,
        true as is_fitted,
        false as is_random_sample,
        is_adults_only,
        (share_18_to_49 * aged_18_to_49 + share_50_to_64 * aged_50_to_64 + share_65_and_over * aged_65_and_over)
            / (aged_18_to_49 + aged_50_to_64 + aged_65_and_over) as adult_positive_share,
        true as is_published,
        bias_sd,
        waning_per_year,
        waning_sd,
        wanes_by_site
    from cdc
    asof inner join assays on cdc.survey = assays.survey and date >= first_date
    left join adults using (region)
),

small as (
    select * from listed
    union all by name
    select * exclude (is_joint_only, is_repeated, is_kept), true as is_published
    from built_in
    where is_kept and is_joint_only
),

surveys as (
    select * from nationwide
    union all by name
    select * exclude (start_date, end_date, citation), region || case kind when 'viral' then ' viral' else '' end as site
    from small
)

select
    surveys.* replace (
        if(count(*) over (partition by series, region, site, survey_date) > 1, site || ': ' || survey, site) as site,
        wanes_by_site is true as wanes_by_site
    )
from surveys
cross join settings
where through_date is null or survey_date <= through_date
order by all
