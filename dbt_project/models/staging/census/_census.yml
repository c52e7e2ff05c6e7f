models:
  - name: stg_census__populations
    description: One row per region, vintage (the year of the release) and year with a July population estimate.
