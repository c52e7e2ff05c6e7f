models:
  - name: stg_jhu_tests__reports
    description: One row per region and report date with a running total of tests.
