with recursive listed as (select * from {{ ref('int_surveys_listed') }}),

built_in as (select * from {{ ref('int_built_in_surveys') }}),

counts as (
    select region, week_ending, weeks, count from {{ ref('int_joint_counts') }}
    union all
    select region, {{ week_ending('date') }}, 1, max(concentration) from {{ ref('stg_wastewater__samples') }} group by all
),

regions as (select * from {{ ref('int_regions') }}),

ages as (select * from {{ ref('int_joint_ages') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

totals as (
    select parent as region from regions semi join counts using (region)
    union
    select parent from regions inner join totals using (region)
),

-- The regions and weeks that joint fits: see `flows/methods/joint.py` and `models_py/joint/data.py`.
fitted_regions as (
    select
        region,
        min(week_ending - 7 * (weeks + 4)) filter (count > 0) as first_date,
        max(week_ending) + 21 as last_date
    from counts
    anti join totals using (region)
    group by region
    having count(*) filter (count > 0) >= 3
),

span as (select min(first_date) as first_date, max(last_date) as last_date from fitted_regions),

surveys as (
    select *, true as is_kept from listed
    union all by name
    select *, true as is_published, false as is_of_some_ages
    from built_in
    where not is_repeated and (is_joint_only or not is_kept)
),

reasons as (
    select
        surveys.*,
        coalesce(survey_date > through_date, false) as is_after_run,
        case
            when not is_kept then 'your own surveys replace it'
            when could_be_from_vaccines then 'vaccines could explain its antibodies'
            when repeats_cdc then 'it repeats one of the CDC''s results'
            when not is_fitted then 'it is marked for comparison only'
            when is_after_run then 'it is dated after the run''s last date'
        end as general_reason,
        case
            when region in (from totals) then 'its region is a total of others'
            when region not in (select region from counts) then 'its region has no reports'
            when region not in (select region from fitted_regions) then 'its region has too few reports'
            when survey_date < first_date then 'it is dated before the reports begin'
            when survey_date > last_date then 'it is dated after the reports end'
            when is_of_some_ages then {{ some_ages_reason() }}
        end as joint_reason
    from surveys
    cross join settings
    cross join span
)

select
    region,
    survey,
    kind,
    survey_date,
    coalesce(general_reason, joint_reason) as reason,
    general_reason is not null or is_of_some_ages as is_for_every_method,
    is_published,
    not could_be_from_vaccines and (
        repeats_cdc or not is_fitted or is_after_run
        -- It is fitted by age.
        or reason = {{ some_ages_reason() }} and kind = 'antibody' and region in (select region from ages)
    ) as is_expected,
    is_of_some_ages
from reasons
where reason is not null
order by all
