models:
  - name: stg_forecast_hub__admissions
    description: One row per state or territory and week with a count of admissions.
