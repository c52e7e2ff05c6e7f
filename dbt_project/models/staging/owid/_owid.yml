models:
  - name: stg_owid__vaccinations
    description: One row per region and date with a published total of people fully vaccinated.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, date]}
