models:
  - name: int_vaccinations_daily
    description: >-
      One row per region and day from its first total of people fully vaccinated to its last. Blank days are
      interpolated, and a total that is later revised down is lowered to the revision.

unit_tests:
  - name: blank_days_are_interpolated_and_vaccinations_never_fall
    model: int_vaccinations_daily
    given:
      - input: ref('stg_owid__vaccinations')
        rows:
          - {region: A, date: 2021-01-12, people_fully_vaccinated: 10}
          - {region: A, date: 2021-01-15, people_fully_vaccinated: 55}
          - {region: A, date: 2021-01-16, people_fully_vaccinated: 40}
          - {region: B, date: 2021-01-13, people_fully_vaccinated: 5}
    expect:
      rows:
        - {region: A, date: 2021-01-12, people_fully_vaccinated: 10}
        - {region: A, date: 2021-01-13, people_fully_vaccinated: 20}
        - {region: A, date: 2021-01-14, people_fully_vaccinated: 30}
        - {region: A, date: 2021-01-15, people_fully_vaccinated: 40}
        - {region: A, date: 2021-01-16, people_fully_vaccinated: 40}
        - {region: B, date: 2021-01-13, people_fully_vaccinated: 5}
