models:
  - name: stg_jhu__reports
    description: One row per region and report date, with running totals as published. Null means not reported.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, report_date]}
