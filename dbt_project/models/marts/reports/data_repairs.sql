with reported as (select * from {{ ref('int_reports_differenced') }}),

falls_removed as (select * from {{ ref('int_reports_falls_removed') }}),

backlogs_spread as (select * from {{ ref('int_reports_backlogs_spread') }}),

started as (select * from {{ ref('int_reports_started') }}),

spans as (select * from {{ ref('int_report_spans') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

stages as (
    select
        source,
        region,
        report_date as date,
        measure,
        start_date,
        flagged_by,
        reported_count,
        falls_removed.new_count as after_falls,
        backlogs_spread.new_count as after_backlogs,
        started.new_count as after_start
    from started
    inner join spans using (source, region)
    left join reported using (source, region, measure, report_date)
    left join falls_removed using (source, region, measure, report_date)
    left join backlogs_spread using (source, region, measure, report_date)
),

falls as (
    select
        *,
        1 as step,
        'falling_total' as rule,
        reported_count < 0 as is_cause,
        reported_count::double as value_before,
        after_falls as value_after,
        case
            when is_cause then format('The total of {} fell by {:,}, so the day is set to 0.', measure, -reported_count)
            when measure = 'deaths' then 'Lowered to make up for a later fall in the total of deaths.'
            else format('Shrunk in proportion to make up for a later fall in the total of {}.', measure)
        end as reason
    from stages
),

backlogs as (
    select
        *,
        2 as step,
        'backlog' as rule,
        flagged_by is not null as is_cause,
        after_falls as value_before,
        after_backlogs as value_after,
        case
            when is_cause then format(
                '{}, so the day takes the mean of its neighbours and the rest moves to earlier days.',
                case flagged_by
                    when 'rule' then 'Far more ' || measure || ' than in the weeks around it'
                    when 'event' then 'A known backlog of ' || measure
                    when 'user' then 'A backlog of ' || measure || ' named in the settings'
                end
            )
            else format('Raised in proportion to take its share of a later backlog of {}.', measure)
        end as reason
    from stages
),

starts as (
    select
        *,
        3 as step,
        'start_date' as rule,
        date < start_date as is_cause,
        after_backlogs as value_before,
        after_start as value_after,
        case
            when is_cause then format('The series starts on {}, so these {} move to that day.', start_date, measure)
            else format('Takes the {} reported before the series starts.', measure)
        end as reason
    from stages
),

repairs as (
    select * from falls
    union all
    select * from backlogs
    union all
    select * from starts
)

select source, region, date, measure, step, rule, is_cause, value_before, value_after, reason, is_simulated
from repairs
cross join settings
-- Anything smaller is rounding.
where abs(value_after - coalesce(value_before, 0)) > 1e-6
order by source, region, date, measure, step
