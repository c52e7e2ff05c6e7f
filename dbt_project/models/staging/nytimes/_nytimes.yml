models:
  - name: stg_nytimes__deaths
    description: One row per region and date with a published total of deaths. new_deaths is negative when it fell.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, date]}
