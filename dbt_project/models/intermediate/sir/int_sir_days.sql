with totals as (
    select
        *,
        if(new_cases is not null, cumulative_cases, null) as cases,
        if(new_tests is not null, cumulative_tests, null) as tests
    from {{ ref('int_reports_daily') }}
    where source in ('covid_tracking', 'reports') and is_started
)

select
    source,
    region,
    report_date,
    -- States left deaths blank until they had one. Any other blank is unknown, and stays null.
    case when source = 'covid_tracking' and cumulative_deaths is null then 0 else new_deaths end as new_deaths,
    coalesce(cumulative_cases, 0) as cumulative_cases,
    coalesce(tests, cumulative_tests) as cumulative_tests,
    coalesce(new_tests > 0, false) as has_new_tests,
    -- Before the first case report, the total is known to be 0.
    cases is not null or filled.cumulative_cases is null as knows_cases,
    cases is not null and tests is not null as knows_both
from ({{ tests_on_case_days('totals') }}) as filled
order by region, report_date
