models:
  - name: world_surveys
    description: >-
      One row per antibody survey in SeroTracker (its primary estimate), with why it is used for the world's countries
      or left out. Empty without --world. Null means not known.
    columns:
      - {name: survey, description: "SeroTracker's name for it, with a number added where rounds share a name."}
      - {name: region, description: "Its country's code, as in marts.regions."}
      - {name: scope, description: 'national, regional or local.'}
      - {name: place, description: The cities and provinces that it sampled.}
      - {name: start_date, description: The first day of sampling.}
      - {name: end_date, description: The last day of sampling.}
      - {name: survey_date, description: 'The middle of its sampling, by which it is dated.'}
      - {name: positive_share, description: 'The share with antibodies, from 0 to 1, as its authors gave it.'}
      - {name: positive_share_lower, description: "The lower end of its authors' 95% interval."}
      - {name: positive_share_upper, description: "The upper end of its authors' 95% interval."}
      - {name: sample_size, description: The people tested.}
      - {name: population_group, description: "Whom it sampled, in SeroTracker's words."}
      - {name: antibody_target, description: 'spike, nucleocapsid or both.'}
      - name: is_test_adjusted
        description: True when SeroTracker, or the survey's name, says that the result allows for the test's errors.
      - {name: is_random_sample, description: True when it is known to be a probability sample.}
      - {name: risk_of_bias, description: "SeroTracker's rating: low, moderate or high."}
      - name: first_dose_share
        description: The share of its country with a dose of vaccine on survey_date, between the WHO's monthly figures.
      - {name: url, description: Where it was published.}
      - {name: is_used, description: True when joint may fit it.}
      - name: is_scored
        description: True when it is used, is national and found 2% or more. The countries' scores rest on these.
      - {name: reason, description: 'Why it is used, or the first reason for leaving it out.'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
