seeds:
  - name: countries
    description: >
      One row per country or territory. `region` is its ISO alpha-3 code, but the postal code for the US and its
      five territories. `subregion`, `population` and the people in each age group are those of 2020 in the United
      Nations' World Population Prospects 2024 (CC BY 3.0 IGO). `age_0` holds ages 0 to 4, and so on to `age_100`,
      which holds all who are older. They are null for the Vatican and Pitcairn.
      `income_group` is the World Bank's (CC BY 4.0), and null where it gives none.
      `name` is the everyday English one, and `other_names` holds further names and codes, separated by `|`.
    config:
      column_types: {iso2: varchar, income_group: varchar, population: bigint, other_names: varchar}
