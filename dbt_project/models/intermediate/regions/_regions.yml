models:
  - name: int_regions
    description: One row per region, with the user's population or the census's nearest to 2019. Null if unknown.
    data_tests:
      - one_row_per:
          arguments: {columns: [region]}

  - name: int_own_country_ages
    description: One row per country of the user's regions and year of age. As in the census, 85 is that and over.

  - name: int_steps
    description: One row per declared step and region that it applies to, which is the one named and all within it.

unit_tests:
  - name: a_step_declared_for_a_total_applies_at_every_depth
    model: int_steps
    given:
      - input: source('raw', 'declared_steps')
        rows: [{region: P, stream: cases}]
      - input: ref('int_regions')
        rows: [{region: P, parent: W}, {region: a, parent: P}, {region: x, parent: a}, {region: Q, parent: W}]
    expect:
      rows: [{region: P}, {region: a}, {region: x}]

  - name: population_comes_from_2019_or_the_nearest_year
    model: int_regions
    given:
      - {input: "source('raw', 'regions')", rows: []}
      - input: ref('us_regions')
        rows: [{region: IN, name: Indiana, parent: US}, {region: OH, name: Ohio, parent: US}]
      - {input: "ref('stg_run__settings')", rows: [{is_simulated: false}]}
      - input: ref('int_report_spans')
        rows: [{region: IN}, {region: XX}]
      - input: ref('stg_census__populations')
        format: csv
        rows: |
          region,vintage,year,population
          IN,2019,2018,1
          IN,2019,2019,2
          IN,2022,2019,3
          OH,2022,2020,4
          OH,2022,2022,5
    expect:
      rows:
        - {region: IN, name: Indiana, population: 2}
        - {region: OH, name: Ohio, population: 4}
        - {region: XX, name: XX, population: null}
