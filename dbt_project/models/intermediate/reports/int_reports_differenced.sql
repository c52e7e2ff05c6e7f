with published as (select * from {{ ref('int_totals_published') }}),

set_aside as (select * from {{ ref('int_totals_set_aside') }}),

spans as (select * from {{ ref('int_report_spans') }}),

unknown as (select * from {{ ref('int_unknown_days') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

gaps as (
    select
        source,
        region,
        measure,
        last_date as report_date,
        sum(last_date - first_date + 1) over (partition by source, region, measure order by last_date) as unknown_so_far
    from unknown
    where rule = 'missing_days' or (select screens_reports from settings)
),

sound as (
    select published.*, first_date, coalesce(unknown_so_far, 0) as unknown_so_far
    from published
    anti join set_aside using (source, region, measure, report_date)
    left join spans using (source, region)
    asof left join gaps using (source, region, measure, report_date)
)

select
    source,
    region,
    measure,
    report_date,
    reported_total,
    reported_total - lag(reported_total, 1, 0) over series as reported_count,
    report_number > lag(report_number, 1, 0) over series + 1 as follows_set_aside,
    report_date - lag(report_date) over series as days_since,
    coalesce(least(unknown_so_far - lag(unknown_so_far) over series, coalesce(days_since, 1) - 1), 0)::integer as unknown_days,
    coalesce(
        days_since - unknown_days,
        covered_days,
        -- The user's first report covers the days since the region's first row, and a publisher's only its own.
        if(source = 'reports', report_date - first_date + 1, 1)
    )::integer as pooled_days
from sound
window series as (partition by source, region, measure order by report_date)
