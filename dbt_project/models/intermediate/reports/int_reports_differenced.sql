with reports as (
    select
        *,
        -- The user's first report covers the days since the region's first row, and a publisher's only its own.
        case when source = 'reports' then min(report_date) over (partition by source, region) - 1 end as eve
    from {{ ref('int_reports_unioned') }}
),

-- Unpivoting drops the blanks, so each total is compared with the last one that was reported.
totals as (
    select *
    from reports
    unpivot (
        reported_total for measure in (
            cumulative_cases as 'cases', cumulative_deaths as 'deaths', cumulative_tests as 'tests'
        )
    )
)

select
    source,
    region,
    measure,
    report_date,
    coalesce(report_date - lag(report_date) over series, report_date - eve, 1)::integer as pooled_days,
    reported_total,
    reported_total - lag(reported_total, 1, 0) over series as reported_count
from totals
window series as (partition by source, region, measure order by report_date)
