with reports as (select * from {{ ref('int_sir_days') }}),

days as (
    select
        *,
        -- A period can only end where the case total is known.
        -- The user's cases and tests may come at different intervals, so there both must be known.
        max(report_date) filter (if(source = 'reports', knows_both, knows_cases))
            over (partition by region order by report_date) as last_known_date
    from reports
),

spans as (
    select
        region,
        min(report_date) filter (has_new_tests) as first_date,
        max(report_date) filter (knows_both) as last_date,
        (last_date - first_date + 1)::integer as span_days
    from reports
    group by region
    having span_days > 0
),

-- The longest candidate makes one period of the whole span, so some length always works.
lengths as (
    select *, unnest(generate_series(7, greatest(7, span_days)))::integer as period_days
    from spans
),

boundaries as (
    select
        region,
        period_days,
        first_date,
        least(
            first_date - 1 + unnest(generate_series(period_days, span_days + period_days - 1, period_days))::integer,
            last_date
        ) as report_date
    from lengths
),

-- A period with no case report at all has no end of its own, and so merges with the next.
period_ends as (
    select distinct region, period_days, first_date, last_known_date as end_date
    from boundaries
    inner join days using (region, report_date)
    where last_known_date >= first_date
),

candidates as (
    select
        period_ends.region,
        (row_number() over in_order)::integer as period_number,
        period_days,
        coalesce(lag(end_date) over in_order + 1, first_date) as start_date,
        end_date,
        -- Differences of totals, so cases from before the first test fall in the first period.
        cumulative_cases - lag(cumulative_cases, 1, 0) over in_order as new_cases,
        cumulative_tests - lag(cumulative_tests, 1, 0) over in_order as new_tests,
        cumulative_tests
    from period_ends
    inner join days on days.region = period_ends.region and days.report_date = period_ends.end_date
    window in_order as (partition by period_ends.region, period_days order by end_date)
),

always_tested as (
    select * from candidates
    qualify min(new_tests) over (partition by region, period_days) > 0
)

select * from always_tested
qualify period_days = min(period_days) over (partition by region)
order by region, period_number
