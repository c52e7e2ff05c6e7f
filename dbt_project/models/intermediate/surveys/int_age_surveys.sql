with cdc as (select * from {{ ref('stg_cdc_serology__rates') }} where youngest is not null),

assays as (select * from {{ ref('assays') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select
    region,
    series,
    area as site,
    date as survey_date,
    youngest,
    oldest,
    positive_share,
    sample_size,
    positive_share_lower,
    positive_share_upper,
    0.95::double as interval_level,
    true as is_fitted,
    false as is_random_sample,
    true as is_published,
    waning_per_year
from cdc
asof inner join assays on cdc.survey = assays.survey and date >= first_date
cross join settings
where through_date is null or date <= through_date
-- Children's narrower groups stand in where there is no result for them all.
qualify oldest > 17 or (youngest, oldest) = (0, 17) or not bool_or((youngest, oldest) = (0, 17)) over (partition by series, area, date)
order by all
