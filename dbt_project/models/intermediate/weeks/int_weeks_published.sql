with scenario_hub as (select * from {{ ref('stg_scenario_hub__counts') }}),

forecast_hub as (select * from {{ ref('stg_forecast_hub__admissions') }}),

hhs as (select * from {{ ref('int_admission_days') }}),

gaps as (select * from {{ ref('reporting_gaps') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

weeks as (
    select
        'scenario_hub' as source,
        region,
        measure as stream,
        week_ending,
        count,
        if(is_complete, null, 'still_arriving') as rule
    from scenario_hub
    union all
    select 'forecast_hub', region, 'admissions', week_ending, admissions, null
    from forecast_hub
    union all
    select 'hhs', region, 'admissions', {{ week_ending('date') }}, sum(admissions), if(count(*) < 7, 'part_week', null)
    from hhs
    group by all
)

select source, region, weeks.stream, week_ending, count::double as count, coalesce(gaps.rule, weeks.rule) as rule
from weeks
cross join settings
left join gaps
    on weeks.stream = gaps.stream
    and not is_simulated
    and week_ending between coalesce(first_week_ending, week_ending) and last_week_ending
where through_date is null or week_ending <= through_date
