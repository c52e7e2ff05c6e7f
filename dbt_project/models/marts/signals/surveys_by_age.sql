with results as (select * from {{ ref('int_age_results') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select
    region,
    survey,
    kind,
    series,
    site,
    survey_date,
    youngest || if(oldest = 120, '+', '-' || oldest) as age_group,
    youngest,
    nullif(oldest, 120) as oldest,
    positive_share,
    sample_size,
    positive_share_lower,
    positive_share_upper,
    case when coalesce(positive_share_lower, positive_share_upper) is not null then coalesce(interval_level, 0.95) end
        as interval_level,
    is_published,
    reason as left_out_reason,
    is_simulated
from results
cross join settings
order by region, survey_date, series, site, survey, kind, youngest
