with settings as (select * from {{ ref('stg_run__settings') }}),

estimates as (
    select *, coalesce(name, 'Unnamed') as label from {{ source('raw', 'serotracker_estimates') }}
),

-- The rounds of one study may share a name.
named as (
    select
        *,
        label || if(count(*) over (partition by label) > 1, ' #' || row_number() over rounds, '') as survey
    from estimates
    window rounds as (partition by label order by start_date, end_date, estimates)
)

select
    survey,
    region,
    scope,
    nullif(concat_ws(', ', city, state), '') as place,
    start_date,
    end_date,
    {{ middle_date('start_date', 'end_date') }} as survey_date,
    publication_date,
    positive_share,
    positive_share_lower,
    positive_share_upper,
    sample_size,
    population_group,
    age_group,
    antibody_target,
    -- Where the column is blank, the estimate's name often says so.
    coalesce(is_test_adjusted, regexp_matches(label, 'test_?(pop)?_?adj', 'i')) as is_test_adjusted,
    coalesce(sampling_method ilike '%probability%' and sampling_method not ilike '%non%', false) as is_random_sample,
    if(lower(risk_of_bias) in ('low', 'moderate', 'high'), lower(risk_of_bias), null) as risk_of_bias,
    url
from named
cross join settings
where (greatest(start_date, end_date) > through_date) is not true
