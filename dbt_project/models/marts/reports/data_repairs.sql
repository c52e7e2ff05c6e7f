with published as (select * from {{ ref('int_totals_published') }}),

set_aside as (select * from {{ ref('int_totals_set_aside') }}),

reported as (select * from {{ ref('int_reports_differenced') }}),

falls_removed as (select * from {{ ref('int_reports_falls_removed') }}),

backlogs_spread as (select * from {{ ref('int_reports_backlogs_spread') }}),

started as (select * from {{ ref('int_reports_started') }}),

spans as (select * from {{ ref('int_report_spans') }}),

standstills as (select * from {{ ref('int_standstills') }}),

unknown as (select * from {{ ref('int_unknown_days') }}),

weeks as (select * from {{ ref('int_weeks_repaired') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

stages as (
    select
        source,
        region,
        report_date,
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

bad_rows as (
    select
        published.*,
        0 as step,
        case when rule in ('stray_date', 'zero_total') then rule else 'bad_total' end as rule,
        format(
            case rule
                when 'stray_date' then 'The row with a total of {1:,} {0} is dated far from the rest'
                when 'zero_total' then 'The total of {0} turns to {1:,}'
                when 'high_total' then 'The total of {0} jumps to {1:,} and then falls back'
                when 'low_total' then 'The total of {0} drops to {1:,} and then comes back'
                when 'high_last_total' then 'The total of {0} jumps to {1:,} in the last reports'
                when 'low_last_total' then 'The total of {0} drops to {1:,} in the last reports'
            end || ', so it counts as no report.',
            measure,
            reported_total
        ) as reason
    from set_aside
    inner join published using (source, region, measure, report_date)
    where rule <> 'not_updated'
),

-- A standstill is listed once, on its first report. So is any report of it that moves the total.
stalls as (
    select
        published.*,
        if(screens_reports, 0, 4) as step,
        'not_updated' as rule,
        format(
            'The total of {} is not kept up to date from {} to {}, to judge by its pace. {}',
            measure,
            first_date,
            last_date,
            case outcome
                when 'late' then 'The next report is taken to cover those days.'
                when 'resumed' then 'The next report does not make up for those days, so they are unknown.'
                else 'It is no longer updated, so those days are unknown.'
            end
        ) as reason
    from standstills
    inner join published using (source, region, measure)
    anti join (from set_aside where rule <> 'not_updated') using (source, region, measure, report_date)
    cross join settings
    where report_date between first_date and last_date
    qualify reported_count <> 0 and screens_reports
        or report_date = min(report_date) over (partition by source, region, measure, first_date)
),

unused as (
    select *, true as is_cause, reported_count::double as value_before, 0 as value_after
    from (from bad_rows union all from stalls)
),

gaps as (
    select
        *,
        first_date as report_date,
        0 as step,
        true as is_cause,
        format(
            'No count of {} covers {} to {}. Those days are unknown, and running totals leave them out.',
            measure,
            first_date,
            last_date
        ) as reason
    from unknown
    where rule = 'missing_days'
),

next_reports as (
    select
        reported.*,
        0 as step,
        rule,
        false as is_cause,
        published.reported_count::double as value_before,
        reported.reported_count as value_after,
        'Counted from the last sound total, as the report before was set aside.' as reason
    from (from reported where follows_set_aside) as reported
    inner join published using (source, region, measure, report_date)
    asof inner join unused
        on unused.source = reported.source
        and unused.region = reported.region
        and unused.measure = reported.measure
        and reported.report_date > unused.report_date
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
                '{}, so the day takes the usual count around it and the rest moves to earlier days.',
                case flagged_by
                    when 'rule' then 'Far more ' || measure || ' than in the weeks around it'
                    when 'run' then 'A backlog of ' || measure || ' that stands far above the weeks around it'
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
        report_date < start_date as is_cause,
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
    union all by name
    select * from next_reports
)

select source, region, report_date as date, measure, step, rule, is_cause, value_before, value_after, reason, is_simulated
from (
    -- Anything smaller is rounding.
    select * from repairs where abs(value_after - coalesce(value_before, 0)) > 1e-6
    union all by name
    select * from unused
    union all by name
    select * from gaps
    union all by name
    select * rename (date as report_date), true as is_cause from weeks
)
cross join settings
order by source, region, date, measure, step
