seeds:
  - name: epidemic_calendar
    description: >
      One row per era, day and period that the joint model's priors name. An era lasts until the next of its kind.
      The dates were chosen for the US, and serve for every country.
    config:
      column_types: {first_date: date, last_date: date}

  - name: assays
    description: >
      One row per series of the CDC's surveys, which holds a survey's results from `first_date` until the next series.
      The sds are on the log scale. A null takes the joint model's prior for any survey, as the user's own surveys do.
    config:
      column_types: {first_date: date, bias_sd: double, waning_per_year: double, waning_sd: double}

  - name: reporting_gaps
    description: >
      One row per run of weeks in which the publishers' counts of a stream are incomplete. A null first week means
      from the start. Not applied to simulated data.
    config:
      column_types: {first_week_ending: date, last_week_ending: date}

  - name: count_sources
    description: >
      One row per source whose counts the joint model reads. Where several have a week, the lowest `preference` is
      used. The order is our own judgement.
