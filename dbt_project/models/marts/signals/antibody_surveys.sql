with earlier as (select * from {{ ref('int_antibody_observations') }}),

quarters as (select * from {{ ref('int_joint_surveys') }} where series = 'donor_2022'),

settings as (select * from {{ ref('stg_run__settings') }}),

observations as (
    select * from earlier
    union all by name
    select region, series as survey, survey_date as date, sample_size, columns('^positive_share') from quarters
)

select
    region,
    survey,
    date,
    sample_size,
    positive_share,
    positive_share_lower,
    positive_share_upper,
    case when coalesce(positive_share_lower, positive_share_upper) is not null then 0.95::double end
        as interval_level,
    is_simulated
from observations
cross join settings
order by region, survey, date
