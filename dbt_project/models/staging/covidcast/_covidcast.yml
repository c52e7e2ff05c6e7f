models:
  - name: stg_covidcast__reports
    description: One row per region and date with a report. `cumulative_cases` counts from the export's first day.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, report_date]}

unit_tests:
  - name: covidcast_totals_skip_blank_days_and_are_never_negative
    model: stg_covidcast__reports
    given:
      - input: source('raw', 'covidcast_cases')
        rows:
          - {report_date: 2021-03-01, new_cases: -2}
          - {report_date: 2021-03-02, new_cases: null}
          - {report_date: 2021-03-04, new_cases: 9}
    expect:
      rows:
        - {report_date: 2021-03-01, new_cases: -2, cumulative_cases: null}
        - {report_date: 2021-03-04, new_cases: 9, cumulative_cases: 7}
