models:
  - name: stg_hhs__admissions
    description: One row per region and date with a usable count of admissions.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, date]}
