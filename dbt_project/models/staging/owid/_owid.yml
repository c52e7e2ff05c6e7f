sources:
  - name: raw
    tables:
      - name: owid_vaccinations
        description: One row per region and date, US included, of people fully vaccinated so far. Null when blank.

models:
  - name: stg_owid__vaccinations
    description: One row per region and date with a published total of people fully vaccinated.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, date]}
