models:
  - name: int_sir_days
    description: >
      One row per region and calendar day from its start date to its last row, with cleaned totals of cases and tests and
      whether they are known on that day. The user's tests are interpolated where they come on other days than cases.
      `new_deaths` is 0 before the tracking project's first death report and null on any other day without one.

  - name: int_sir_periods
    description: >
      One row per region and testing period (docs/cleaning.md). A region has none unless its cases and tests are
      both known on one day, on or after its first test.

unit_tests:
  - name: deaths_are_zero_before_the_first_report_and_unknown_after
    model: int_sir_days
    given:
      - input: ref('int_reports_daily')
        format: csv
        rows: |
          source,report_date,is_started,new_deaths,cumulative_deaths,cumulative_cases
          covid_tracking,2020-03-01,false,,,
          covid_tracking,2020-03-02,true,,,
          covid_tracking,2020-03-03,true,2,2,5
          covid_tracking,2020-03-04,true,,2,5
          another,2020-03-04,true,9,9,9
    expect:
      rows:
        - {report_date: 2020-03-02, new_deaths: 0, cumulative_cases: 0}
        - {report_date: 2020-03-03, new_deaths: 2, cumulative_cases: 5}
        - {report_date: 2020-03-04, new_deaths: null, cumulative_cases: 5}

  - name: periods_are_the_shortest_that_all_have_tests
    description: >
      Each region has a case a day for 20 days. A tests from day 3. B has no tests on days 8 to 15, C no case
      report on days 6 to 15, and D no test report after day 9. E never tests.
    model: int_sir_periods
    given:
      - input: ref('int_sir_days')
        format: sql
        rows: |
          select
              'covid_tracking' as source, region, date '2020-03-01' + (day - 1)::integer as report_date,
              case
                  when region = 'C' and day between 6 and 15 then null
                  when region = 'C' and day = 16 then 11
                  else 1
              end::double as new_cases,
              case
                  when region = 'E' or region = 'A' and day < 3 or region = 'B' and day between 8 and 15 then 0
                  when region = 'D' and day > 9 then null
                  else 10
              end::double as new_tests,
              sum(new_cases) over to_date as cumulative_cases,
              sum(new_tests) over to_date as cumulative_tests,
              coalesce(new_tests > 0, false) as has_new_tests,
              new_cases is not null as knows_cases,
              new_cases is not null and new_tests is not null as knows_both
          from unnest(['A', 'B', 'C', 'D', 'E']) as regions (region), range(1, 21) as days (day)
          window to_date as (partition by region order by day)
    expect:
      format: csv
      rows: |
        region,period_number,period_days,start_date,end_date,new_cases,new_tests,cumulative_tests
        A,1,7,2020-03-03,2020-03-09,9,70,70
        A,2,7,2020-03-10,2020-03-16,7,70,140
        A,3,7,2020-03-17,2020-03-20,4,40,180
        B,1,8,2020-03-01,2020-03-08,8,70,70
        B,2,8,2020-03-09,2020-03-16,8,10,80
        B,3,8,2020-03-17,2020-03-20,4,40,120
        C,1,7,2020-03-01,2020-03-05,5,50,50
        C,2,7,2020-03-06,2020-03-20,15,150,200
        D,1,7,2020-03-01,2020-03-07,7,70,70
        D,2,7,2020-03-08,2020-03-09,2,20,90
