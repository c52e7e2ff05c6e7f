with reports as (select * from {{ ref('int_reports_daily') }})

select
    region,
    report_date,
    -- States left deaths blank until they had one. A later blank is unknown, and stays null.
    case when cumulative_deaths is null then 0 else new_deaths end as new_deaths,
    coalesce(cumulative_cases, 0) as cumulative_cases
from reports
where source = 'covid_tracking' and is_started
order by region, report_date
