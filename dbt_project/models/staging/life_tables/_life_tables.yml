sources:
  - name: raw
    tables:
      - name: life_table
        description: >
          One row per single year of age from 0 of a period life table, with the probability of dying within the year
          (qx). The last age is open, and its probability is 1. One table serves every region. Empty when none was supplied.
