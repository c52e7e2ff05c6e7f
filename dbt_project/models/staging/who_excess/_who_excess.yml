models:
  - name: stg_who_excess__months
    description: >
      One row per country and whole month of 2020 and 2021. `is_predicted` marks a month whose deaths from all causes
      the WHO modelled, for want of a register. Empty without --world, or without this optional source.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, end_date]}
