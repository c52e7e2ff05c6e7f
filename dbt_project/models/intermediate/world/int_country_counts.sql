with reports as (select *, min(week_ending) over () - 7 as before_file from {{ ref('stg_who__reports') }}),

-- Before a place's first case or death there was nothing to report, so those weeks are known to be zero.
starts as (
    select region, unnest(['cases', 'deaths']) as stream, min(week_ending) - 7 as week_ending, 0 as total, before_file
    from reports
    where reports.total > 0
    group by region, before_file
),

totals as (
    select * from reports where total is not null
    union by name
    select * from starts where week_ending > before_file
),

-- A total that is out of order between two sound ones is a slip, so the next report covers its week.
believed as (
    select *
    from totals
    window series as (partition by region, stream order by week_ending)
    qualify not coalesce(
        lag(total) over series <= lead(total) over series
        and total not between lag(total) over series and lead(total) over series,
        false
    )
),

differenced as (
    select
        *,
        ((week_ending - lag(week_ending, 1, before_file) over series) // 7)::integer as weeks,
        total - lag(total, 1, 0) over series as change
    from believed
    window series as (partition by region, stream order by week_ending)
)

select
    region,
    stream,
    week_ending,
    weeks,
    -- A fall comes off all earlier weeks in proportion, which keeps the last total.
    round(
        greatest(change, 0) * coalesce(
            product(case when change < 0 then total / (total - change) end)
                over (partition by region, stream order by week_ending desc),
            1
        ),
        6
    ) as count
from differenced
order by region, stream, week_ending
