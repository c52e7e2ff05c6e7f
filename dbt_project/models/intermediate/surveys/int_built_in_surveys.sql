with published as (select * from {{ ref('published_surveys') }}),

cited as (select * from {{ ref('validation_serosurveys') }}),

supplied as (select * from {{ ref('int_own_surveys') }} where not is_of_some_ages),

settings as (select * from {{ ref('stg_run__settings') }}),

built_in as (
    select *, false as is_joint_only from published
    union all by name
    select
        *,
        'antibody' as kind,
        0.95 as interval_level,
        true as is_fitted,
        false as is_random_sample,
        true as is_joint_only
    from cited
),

-- A copy may have another name, or the weighted result for the crude one, but not all of these can differ.
repeated as (
    select built_in.*
    from built_in
    semi join supplied as own
        on own.region = built_in.region
        and own.kind = built_in.kind
        and own.start_date <= built_in.end_date
        and own.end_date >= built_in.start_date
        and (
            own.end_date = built_in.end_date
            or lower(own.survey) = lower(built_in.survey)
            or own.sample_size = built_in.sample_size
            or abs(own.positive_share / built_in.positive_share - 1) <= 0.1
        )
)

select
    built_in.*,
    'small_surveys' as series,
    {{ middle_date('built_in.start_date', 'built_in.end_date') }} as survey_date,
    repeated.survey is not null as is_repeated,
    not is_repeated and (keeps_built_in_surveys or not exists (from supplied)) as is_kept
from built_in
left join repeated using (region, survey, kind)
cross join settings
where not is_simulated and not has_own_regions
order by all
