-- Sound totals as published: the likelihood tolerates backlogs and revisions, and the paper divides the totals.
with reports as (
    select *, {{ each_day('(report_date - pooled_days - unknown_days + 1)', 'report_date') }} as date
    from {{ ref('int_reports_differenced') }}
    where source in ('jhu', 'reports') and measure in ('cases', 'deaths')
),

-- The rules of eligibility compare tolls 30 days apart, which weekly reports never are.
interpolated as (
    select
        *,
        round(reported_total - reported_count * least(report_date - date, pooled_days) / pooled_days)::bigint as total
    from reports
)

select
    region,
    date as report_date,
    max(total) filter (measure = 'deaths') as cumulative_deaths,
    max(total) filter (measure = 'cases') as cumulative_cases
from interpolated
group by region, date
having cumulative_deaths is not null
