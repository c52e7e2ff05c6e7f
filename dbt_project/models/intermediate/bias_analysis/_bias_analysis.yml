models:
  - name: int_bias_reports
    description: >-
      One row per region and date with published totals of both cases and test results. pending_tests is null
      when not reported.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, date]}
