sources:
  - name: raw
    tables:
      - name: life_table
        description: One row per single year of age of a period life table. Empty when none was supplied.

models:
  - name: stg_life_tables__ages
    description: >
      One row per single year of age from 0, with the probability of dying within the year (qx). The last age is
      open, and its probability is 1. One table serves every region.
