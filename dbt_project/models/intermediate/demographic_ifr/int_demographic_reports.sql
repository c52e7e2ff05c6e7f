with reports as (select * from {{ ref('int_reports_unioned') }}),

supplied as (
    select *, {{ each_day('(report_date - pooled_days + 1)', 'report_date') }} as date
    from {{ ref('int_reports_differenced') }}
    where source = 'reports' and measure in ('cases', 'deaths')
),

-- The rules of eligibility compare tolls 30 days apart, which weekly reports never are.
interpolated as (
    select
        region,
        measure,
        date,
        round(reported_total - reported_count * (report_date - date) / pooled_days)::bigint as total
    from supplied
)

-- As published: the likelihood tolerates backlogs and revisions, and the paper divides the published totals.
select region, report_date, cumulative_deaths, cumulative_cases
from reports
where source = 'jhu' and cumulative_deaths is not null
union all
select region, date, max(total) filter (measure = 'deaths') as deaths, max(total) filter (measure = 'cases')
from interpolated
group by region, date
having deaths is not null
