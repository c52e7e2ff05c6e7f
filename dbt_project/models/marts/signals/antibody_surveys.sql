with observations as (select * from {{ ref('int_antibody_observations') }}),

settings as (select * from {{ ref('stg_run__settings') }})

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
