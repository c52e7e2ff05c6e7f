with county_reports as (select * from {{ ref('int_county_reports') }}),

unassigned as (
    select parent, stream, week_ending, total as unassigned_total
    from {{ ref('int_county_totals') }}
    where region is null
),

states as (
    select
        *,
        sum(assigned) over series as assigned_total,
        coalesce(last_value(unassigned_total ignore nulls) over series, 0) as unassigned_so_far,
        coalesce(unassigned_total - lag(unassigned_total, 1, 0) over series, 0) as unassigned
    from (
        select parent, stream, week_ending, {{ exact_sum('new_count') }} as assigned from county_reports group by all
    )
    left join unassigned using (parent, stream, week_ending)
    window series as (partition by parent, stream order by week_ending)
),

-- In a week when a state gives its counties nothing, or leaves most unassigned, their totals are no reports.
reports as (
    select region, parent, stream, week_ending, cumulative_count, assigned_total, unassigned_so_far
    from county_reports
    inner join states using (parent, stream, week_ending)
    where assigned > 0 and unassigned <= assigned
),

shares as (
    select region, stream, max(cumulative_count) / max(assigned_total) as share_of_state from reports group by all
),

-- Nor is a total that stands still while the county's usual share of its state's counts comes to 10 or more.
stalls as (
    select region, stream, cumulative_count, min(week_ending) as first_week
    from reports
    inner join shares using (region, stream)
    group by region, stream, cumulative_count, share_of_state
    having share_of_state * (max(assigned_total) - min(assigned_total)) >= 10
),

spans as (
    select
        region,
        parent,
        stream,
        week_ending,
        coalesce((week_ending - lag(week_ending) over series) // 7, 1)::integer as weeks,
        round(cumulative_count - lag(cumulative_count, 1, 0) over series, 3) as count,
        assigned_total - lag(assigned_total, 1, 0) over series as assigned,
        unassigned_so_far - lag(unassigned_so_far, 1, 0) over series as unassigned
    from reports
    left join stalls using (region, stream, cumulative_count)
    where first_week is null or week_ending = first_week
    window series as (partition by region, stream order by week_ending)
)

select
    * exclude (assigned, unassigned),
    'jhu' as source,
    case when stream = 'deaths' then true end as is_by_report_date,
    round(assigned / (assigned + unassigned), 6) as assigned_share
from spans
-- Outside these bounds the counties either lack much of these weeks' counts, or were handed earlier weeks'.
where unassigned between -assigned / 3 and assigned / 2
order by region, stream, week_ending
