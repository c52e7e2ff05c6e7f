seeds:
  - name: country_calibrations
    description: >
      One row per country and period before Omicron, from which `joint` starts in a user's regions of that country.
      `python -m tools.country_calibrations` writes it from our own estimates of `refresh --world`. Those rest on the
      WHO's reports (CC BY 4.0) and on SeroTracker's surveys (Arora et al. 2021), and not on excess deaths.
      `country` is the ISO alpha-3 code. A period ends on `last_date`, and `middle_date` is the mean date of its
      infections, which led to so many reported cases and deaths each. `level_sd` is the sd of the log of all
      infections to `last_date`. `surveys` counts the country's own surveys that were used, of any scope.
    config:
      column_types:
        middle_date: date
        last_date: date
        cases_per_infection: double
        deaths_per_infection: double
        level_sd: double
        surveys: integer
