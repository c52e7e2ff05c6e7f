models:
  - name: int_fits
    description: One row per method and region attempted, with the labels that its estimates carry in the marts.

  - name: int_fitted_countries
    description: One row per place that joint estimated from the WHO's reports, and one for the world's total.
