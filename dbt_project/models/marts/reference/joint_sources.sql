with countries as (select * from {{ ref('int_fitted_countries') }}),

counts as (
    select region, stream, source, week_ending, weeks
    from {{ ref('int_joint_counts') }}
    anti join countries using (region)
    union all
    select region, stream, 'who', week_ending, weeks
    from {{ ref('int_country_counts') }}
    semi join countries using (region)
),

covariates as (select * from {{ ref('int_joint_covariates') }}),

samples as (select * from {{ ref('stg_wastewater__samples') }}),

verdicts as (select * from {{ ref('int_source_verdicts') }}),

repairs as (select * from {{ ref('int_weeks_repaired') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

fed as (
    select region, stream, source, week_ending, weeks from counts
    union all
    select distinct region, 'wastewater', 'wastewater', {{ week_ending('date') }}, 1 from samples
    union all
    select region, stream, source, week_ending, 1
    from covariates
    unpivot (source for stream in (tests_source as 'tests', vaccination_source as 'vaccinations'))
),

reasons as (
    select region, stream, week_ending, source, min(reason) as reason
    from (
        select
            region,
            stream,
            week_ending,
            sound_source as source,
            format(
                'It disagrees with {}, and cases and deaths bear it out better.',
                if(sound_source = other_source, verdicts.source, other_source)
            ) as reason
        from verdicts
        where sound_source is not null
        union all
        select region, measure, date, source, reason from repairs where rule = 'joined'
    )
    group by all
),

-- Within an unbroken run, the date and the weeks covered so far advance together.
runs as (
    select
        *,
        week_ending - 7 * (sum(weeks) over (partition by region, stream, source, reason order by week_ending))::integer
            as run
    from fed
    left join reasons using (region, stream, week_ending, source)
)

select
    region,
    stream,
    source,
    min(week_ending - 7 * (weeks - 1)) as first_week_ending,
    max(week_ending) as last_week_ending,
    sum(weeks)::integer as weeks,
    is_simulated,
    reason
from runs
cross join settings
group by region, stream, source, run, is_simulated, reason
order by region, stream, first_week_ending
