models:
  - name: int_fits
    description: One row per method and region attempted, with the labels that its estimates carry in the marts.
