with reports as (select * from {{ ref('int_reports_unioned') }}),

-- Unpivoting drops the blanks, so each total is compared with the last one that was reported.
totals as ({{ by_measure('reports', '^cumulative_(.+)', 'reported_total') }}),

spans as ({{ by_measure('reports', '(.+)_days$', 'covered_days') }})

select
    totals.*,
    reported_total - lag(reported_total, 1, 0) over series as reported_count,
    coalesce(report_date - lag(report_date) over series, 1)::integer as pooled_days,
    row_number() over series as report_number,
    covered_days
from totals
left join spans using (source, region, measure, report_date)
window series as (partition by source, region, measure order by report_date)
