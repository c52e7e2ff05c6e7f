models:
  - name: stg_scenario_hub__counts
    description: >
      One row per state or territory, measure and week from 2020 with a count. Deaths are by date of death, and
      the file's last 8 weeks of them are not complete.
