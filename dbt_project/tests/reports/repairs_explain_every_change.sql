-- Each day's repairs add up to the gap between its reported and its cleaned count.
with days as (select *, date as report_date from {{ ref('reports_daily') }}),

cleaned as ({{ by_measure('days', '^new_(.+)', 'new_count') }}),

reported as ({{ by_measure('days', '^reported_new_(.+)', 'reported_count') }}),

gaps as (
    select source, region, report_date as date, measure, coalesce(new_count, 0) - coalesce(reported_count, 0) as gap
    from cleaned
    full join reported using (source, region, report_date, measure)
),

repairs as (
    select source, region, date, measure, sum(value_after - coalesce(value_before, 0)) as change
    from {{ ref('data_repairs') }}
    -- A stray date is no day of the series, and later steps do not change the report marts.
    where step <= 3 and not (rule = 'stray_date' and is_cause)
        -- A stream may have no columns there.
        and measure in (select measure from gaps)
    group by all
)

select *
from gaps
full join repairs using (source, region, date, measure)
-- A day with no count, reported or cleaned, has no row in gaps.
where {{ totals_differ('coalesce(gap, 0)', 'coalesce(change, 0)') }}
