-- Periods follow one another without a gap, each has tests, and together they hold every case and test
-- up to the last day on which both are known.
with reports as (select * from {{ ref('int_sir_days') }}),

expected as (
    select region, cumulative_cases as cases, cumulative_tests as tests
    from reports
    where knows_both and report_date >= (
        select min(report_date) from reports as tested where tested.region = reports.region and has_new_tests
    )
    qualify report_date = max(report_date) over (partition by region)
),

periods as (
    select
        region,
        sum(new_cases) as cases,
        sum(new_tests) as tests,
        min(new_tests) as fewest_tests,
        sum(end_date - start_date + 1) = max(end_date) - min(start_date) + 1 as is_unbroken
    from {{ ref('int_sir_periods') }}
    group by region
)

select *
from expected
full join periods using (region)
where
    fewest_tests <= 0
    or not is_unbroken
    or {{ totals_differ('expected.cases', 'periods.cases') }}
    or {{ totals_differ('expected.tests', 'periods.tests') }}
