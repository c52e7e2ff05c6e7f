models:
  - name: bias_summary
    description: >-
      One row per region of the bias analysis: its testing, its infections, and why they were missed.
      Estimates are null when the fit failed. US is already a sum of regions.
    data_tests:
      - sound_estimates:
          name: bias_summary_has_sound_estimates
          arguments:
            estimates: [infections_per_1000, testing_share, accuracy_share]
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: as_of
        description: &as_of The day of the counts behind the estimate.
      - name: population
        description: &population People in the regions that the estimate covers.
      - name: covers
        description: The comma-separated regions whose counts and populations the row adds up.
      - name: reported_cases
        description: &reported_cases Cumulative positive tests as published, uncleaned.
      - name: reported_tests
        description: &reported_tests Cumulative tests as published, with pending ones if count_pending_tests is set.
      - name: positive_share
        description: Cases per test, from 0 to 1.
      - name: tests_per_1000
        description: Tests per 1,000 people.
      - name: cases_per_1000
        description: Cases per 1,000 people.
      - name: infections_per_1000
        description: Cumulative infections per 1,000 people.
      - {name: infections_per_1000_lower, description: '{{ doc("lower") }}'}
      - {name: infections_per_1000_upper, description: '{{ doc("upper") }}'}
      - {name: cumulative_infections, description: '{{ doc("cumulative_infections") }}'}
      - {name: cumulative_infections_lower, description: '{{ doc("lower") }}'}
      - {name: cumulative_infections_upper, description: '{{ doc("upper") }}'}
      - {name: undercount_factor, description: '{{ doc("undercount_factor") }}'}
      - {name: undercount_factor_lower, description: '{{ doc("lower") }}'}
      - {name: undercount_factor_upper, description: '{{ doc("upper") }}'}
      - name: testing_share
        description: >-
          Share of the missed infections that is due to incomplete testing. It can leave 0 to 1 where false
          positives outweigh false negatives. Null without cases.
      - {name: testing_share_lower, description: '{{ doc("lower") }}'}
      - {name: testing_share_upper, description: '{{ doc("upper") }}'}
      - name: accuracy_share
        description: >-
          Share of the missed infections that is due to imperfect tests: 1 minus testing_share.
      - {name: accuracy_share_lower, description: '{{ doc("lower") }}'}
      - {name: accuracy_share_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: is_clipped
        description: &is_clipped >-
          True when the estimate or a bound was moved to lie between the cases and the population; on a total,
          when that of any member was.
      - name: is_extrapolated
        description: &is_extrapolated True after 2020-04-18, the last day that the published priors describe.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: fit_reason, description: '{{ doc("fit_reason") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: bias_daily
    description: >-
      One row per region and date of the bias analysis: the counts that it used, the estimate from that day's
      counts alone, and what was done to it. marts.infections_daily has the series without falls.
    data_tests:
      - sound_estimates:
          name: bias_daily_has_sound_estimates
          arguments:
            estimates: [same_day_infections]
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - {name: reported_cases, description: *reported_cases}
      - {name: reported_tests, description: *reported_tests}
      - name: regions_reporting
        description: Regions in the row that have had a usable report so far. The others count as zero.
      - name: same_day_infections
        description: >-
          Cumulative infections estimated from this day's counts alone. It falls when positivity does.
      - {name: same_day_infections_lower, description: '{{ doc("lower") }}'}
      - {name: same_day_infections_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: is_clipped, description: *is_clipped}
      - name: is_revised
        description: >-
          True when marts.infections_daily is lower on this day, because a later day gave a lower estimate.
      - name: is_carried_forward
        description: >-
          True when the day had no usable report and repeats the counts before it; on a total, when any member
          does.
      - {name: is_extrapolated, description: *is_extrapolated}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: bias_scenarios
    description: >-
      One row per region and sensitivity scenario of the bias analysis. Estimates are null when the priors of
      the scenario contradict each other.
    data_tests:
      - sound_estimates:
          name: bias_scenarios_has_sound_estimates
          arguments:
            estimates: [cumulative_infections]
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: scenario
        description: Its name. The scenario named base is the estimate in the other marts.
      - name: position
        description: >-
          Its place in the list: 0 for base, then the paper's seven in order, then those of the settings file.
      - name: changes
        description: How its priors differ from those of base. Null for base.
      - {name: as_of, description: *as_of}
      - {name: population, description: *population}
      - {name: cumulative_infections, description: '{{ doc("cumulative_infections") }}'}
      - {name: cumulative_infections_lower, description: '{{ doc("lower") }}'}
      - {name: cumulative_infections_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: ratio_to_base
        description: Its median over that of base. Null when that is zero.
      - name: effective_draws
        description: Effective sample size of its melding weights.
      - name: is_clipped
        description: True when a bound was clipped to the row's cases or population.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: fit_reason, description: '{{ doc("fit_reason") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: bias_priors
    description: >-
      One row per region, parameter and bin: the priors of the bias analysis before and after melding. Regions
      refreshed together have the same rows, so pick one.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: parameter
        description: The name of the prior in the settings file, such as sensitivity.
      - name: value
        description: The middle of the bin. Each parameter has 100 of equal width.
      - name: prior_density
        description: Mean density in the bin of the prior as stated.
      - name: induced_density
        description: >-
          For mild_share_infected, the density that the other priors imply before melding. Otherwise null.
      - name: melded_density
        description: >-
          Mean density in the bin after melding. Equal to prior_density for parameters that take no part in
          it.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
