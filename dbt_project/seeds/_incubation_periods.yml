seeds:
  - name: incubation_periods
    description: >
      One row per variant: the gamma distribution of days from infection to symptom onset, as Lobay et al.
      (2024) take it from `source`. Where the source gives another form (`given_as`), the gamma has the same
      mean and variance. Other is the ancestral virus and every variant not named.
    config:
      column_types: {gamma_shape: double, gamma_scale: double}
