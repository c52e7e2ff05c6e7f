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
    cumulative_cases,
    coalesce(tests, cumulative_tests) as cumulative_tests,
    coalesce(new_tests > 0, false) as has_new_tests,
    cases is not null as knows_cases,
    cases is not null and tests is not null as knows_both
from ({{ tests_on_case_days('totals') }})
