sources:
  - name: raw
    tables:
      - name: jhu_cases
        description: >
          One row per region and report date, with Johns Hopkins' running total of cases summed over the region's
          counties and unassigned rows. Null when one of them is blank.
      - name: jhu_deaths
        description: As jhu_cases, for deaths.

models:
  - name: stg_jhu__reports
    description: One row per region and report date, with running totals as published. Null means not reported.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, report_date]}
