models:
  - name: stg_who__reports
    description: >
      One row per place, stream (cases or deaths) and whole week, with the running total on the Sunday after
      `week_ending`. It is null in a week without a report. Empty without --world.
  - name: stg_who__vaccinations
    description: >
      One row per country and month with a report: the people who have had a first dose, and those who have
      finished their primary course. Empty without --world.
