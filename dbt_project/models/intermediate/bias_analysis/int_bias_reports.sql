-- Totals as published: cleaning moves cases and tests separately, which would distort a day's positivity.
with reports as (select * from {{ ref('int_reports_unioned') }}),

pending as (
    select 'covid_tracking' as source, region, report_date, pending_tests
    from {{ ref('stg_covid_tracking__reports') }}
)

select region, report_date as date, cumulative_cases, cumulative_tests, pending_tests
from reports
left join pending using (source, region, report_date)
where cumulative_cases is not null and cumulative_tests is not null
-- One source a region. Any other that has tests comes before the tracking project.
qualify dense_rank() over (partition by region order by source = 'covid_tracking', source) = 1
