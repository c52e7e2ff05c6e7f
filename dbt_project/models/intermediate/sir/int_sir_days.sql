with reports as (select * from {{ ref('int_reports_daily') }})

select
    region,
    report_date,
    -- States left deaths blank until they had one. Any other blank is unknown, and stays null.
    case when source = 'covid_tracking' and cumulative_deaths is null then 0 else new_deaths end as new_deaths,
    coalesce(cumulative_cases, 0) as cumulative_cases
from reports
where source in ('covid_tracking', 'reports') and is_started
order by region, report_date
