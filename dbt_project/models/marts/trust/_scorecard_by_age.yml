models:
  - name: scorecard_by_age
    description: >-
      One row per series of surveys and age group: how well the joint model predicts a region's results by age with all
      that region's surveys withheld. Rounds of children alone are not scored.
    data_tests:
      - one_row_per:
          arguments: {columns: [series, age_group]}
    columns:
      - {name: series, description: 'The series. commercial_late is the laboratories'' rounds from 25 on.'}
      - {name: age_group, description: The group in which most of the people sampled lie.}
      - {name: observations, description: The results predicted.}
      - {name: regions, description: The regions that they come from.}
      - {name: first_survey_date, description: The date of the earliest.}
      - {name: last_survey_date, description: The date of the latest.}
      - {name: median_abs_error, description: 'The median miss, as a share of the result: 0.1 is a tenth too high or too low.'}
      - {name: baseline_median_abs_error, description: The same when the prediction for the whole survey stands in for the group's.}
      - {name: bias, description: The median miss with its sign. Above 0 is too high.}
      - {name: coverage, description: 'The share of results inside the prediction''s interval, which allows for sampling error.'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: observations_with_warning, description: Those of regions whose fit has a warning.}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
