with surveys as (select * from {{ ref('int_surveys_listed') }} where not is_of_some_ages),

left_out as (select * from {{ ref('int_surveys_left_out') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select
    region,
    survey,
    kind,
    start_date,
    end_date,
    positive_share,
    sample_size,
    positive_share_lower,
    positive_share_upper,
    interval_level,
    is_fitted and not could_be_from_vaccines and not repeats_cdc as is_fitted,
    citation,
    is_simulated,
    series,
    is_random_sample,
    is_adults_only,
    antibody_target,
    could_be_from_vaccines,
    reason as left_out_reason,
    is_pooled
from surveys
left join left_out using (region, survey, kind, is_published)
cross join settings
order by region, start_date, survey, kind
