with reports as (select * from {{ source('raw', 'covid_tracking') }})

select
    region,
    report_date,
    positive::bigint as cumulative_cases,
    death::bigint as cumulative_deaths,
    -- Pending tests are left out: they have no result yet, so they cannot have found a case.
    total_test_results::bigint as cumulative_tests,
    pending::bigint as pending_tests
from reports
