seeds:
  - name: starting_ascertainment
    description: >
      One row per US state: the share of infections reported as of 2020-06-01, from Table 1 of Unwin et al.
      (2020), Nature Communications 11:6189, as transcribed by Lobay et al. (2024). Not applied to simulated
      data.
    config:
      column_types: {region: varchar, ascertainment: double}

  - name: reinfection_shares
    description: >
      The share of infections that were reinfections in Clark County, Nevada, from Ruff et al. (2022), Emerging
      Infectious Diseases 28(10), as used by Lobay et al. (2024). It is linear between the rows, and constant
      before and after them. Not applied to simulated data.
    config:
      column_types: {date: date, reinfection_share: double}
