models:
  - name: demographic_estimates
    description: >-
      One row per region or total of the demographic IFR method. Every fitted region has an IFR; the shares are
      null unless it is eligible, and exclusion_reason says why. All estimates are null when the fit failed.
    data_tests:
      - sound_estimates:
          name: demographic_estimates_has_sound_estimates
          arguments: {estimates: [], shares: [ifr, ever_infected_share, detected_share]}
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: as_of
        description: >-
          The day to which the shares refer, which is the last eligible one. Without one, fitted_through.
      - name: population
        description: Civilians of all ages, or for a total, those of the regions that it covers.
      - name: ifr
        description: >-
          Deaths per infection if all ages are infected alike, from 0 to 1: the mean over runs. For a total, the
          population-weighted mean of its regions.
      - {name: ifr_lower, description: '{{ doc("lower") }}'}
      - {name: ifr_upper, description: '{{ doc("upper") }}'}
      - {name: ifr_lower_68, description: '{{ doc("demographic_lower_68") }}'}
      - {name: ifr_upper_68, description: '{{ doc("demographic_upper_68") }}'}
      - {name: is_eligible, description: '{{ doc("demographic_is_eligible") }}'}
      - {name: ever_infected_share, description: '{{ doc("demographic_ever_infected_share") }}'}
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - {name: ever_infected_share_lower_68, description: '{{ doc("demographic_lower_68") }}'}
      - {name: ever_infected_share_upper_68, description: '{{ doc("demographic_upper_68") }}'}
      - {name: detected_share, description: '{{ doc("demographic_detected_share") }}'}
      - {name: detected_share_lower, description: '{{ doc("lower") }}'}
      - {name: detected_share_upper, description: '{{ doc("upper") }}'}
      - {name: detected_share_lower_68, description: '{{ doc("demographic_lower_68") }}'}
      - {name: detected_share_upper_68, description: '{{ doc("demographic_upper_68") }}'}
      - {name: is_ever_infected_capped, description: '{{ doc("demographic_is_ever_infected_capped") }}'}
      - {name: is_detected_capped, description: '{{ doc("demographic_is_detected_capped") }}'}
      - {name: cumulative_deaths, description: '{{ doc("demographic_cumulative_deaths") }}'}
      - {name: cumulative_cases, description: '{{ doc("demographic_cumulative_cases") }}'}
      - {name: daily_death_growth, description: '{{ doc("demographic_daily_death_growth") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: exclusion
        description: too_few_deaths, deaths_still_growing or total. Null when the region is eligible.
      - name: exclusion_reason
        description: Why there are no shares, with the figures. Null when the region is eligible.
      - name: reported_death_ratio
        description: Reported deaths per true death, as the user set it. It is never fitted.
      - name: uses_life_table
        description: True when deaths from other causes were allowed for.
      - name: fitted_through
        description: The last day of deaths that the model was fitted to.
      - name: prior_ifr
        description: The mean IFR before seeing any deaths. Its nearness to ifr shows how little they say.
      - name: fitted_deaths_ratio
        description: Median fitted deaths over reported deaths on fitted_through. Null without deaths.
      - name: outlying_week_share
        description: Share of weeks outside the likelihood's 95% range around the median fit.
      - name: distinct_run_share
        description: Share of the final runs that are not copies of another.
      - name: acceptance_rate
        description: Share of runs that accepted the last Metropolis move; the aim is 0.25.
      - name: tempering_rounds
        description: Rounds of reweighting that it took to reach the posterior.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: fit_reason, description: '{{ doc("fit_reason") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: demographic_daily
    description: >-
      One row per region and report date of the demographic IFR method, with fitted beside reported deaths. The
      shares are given on every day with a death toll: where is_eligible is false they are for comparison only,
      and are left out of infections_daily.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, date]}
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - {name: is_eligible, description: '{{ doc("demographic_is_eligible") }}'}
      - {name: ever_infected_share, description: '{{ doc("demographic_ever_infected_share") }}'}
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - {name: ever_infected_share_lower_68, description: '{{ doc("demographic_lower_68") }}'}
      - {name: ever_infected_share_upper_68, description: '{{ doc("demographic_upper_68") }}'}
      - {name: detected_share, description: '{{ doc("demographic_detected_share") }}'}
      - {name: detected_share_lower, description: '{{ doc("lower") }}'}
      - {name: detected_share_upper, description: '{{ doc("upper") }}'}
      - {name: detected_share_lower_68, description: '{{ doc("demographic_lower_68") }}'}
      - {name: detected_share_upper_68, description: '{{ doc("demographic_upper_68") }}'}
      - {name: is_ever_infected_capped, description: '{{ doc("demographic_is_ever_infected_capped") }}'}
      - {name: is_detected_capped, description: '{{ doc("demographic_is_detected_capped") }}'}
      - {name: cumulative_deaths, description: '{{ doc("demographic_cumulative_deaths") }}'}
      - {name: cumulative_cases, description: '{{ doc("demographic_cumulative_cases") }}'}
      - {name: daily_death_growth, description: '{{ doc("demographic_daily_death_growth") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: reported_new_deaths, description: '{{ doc("reported_new_deaths") }}'}
      - name: expected_deaths
        description: >-
          Deaths that the SEIR model expects to be reported on the day: the median over runs. The interval is
          for that mean, so daily counts scatter more widely.
      - {name: expected_deaths_lower, description: '{{ doc("lower") }}'}
      - {name: expected_deaths_upper, description: '{{ doc("upper") }}'}
      - name: expected_cumulative_deaths
        description: The death toll that the SEIR model expects by the day, as the median over runs.
      - {name: expected_cumulative_deaths_lower, description: '{{ doc("lower") }}'}
      - {name: expected_cumulative_deaths_upper, description: '{{ doc("upper") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: demographic_ages
    description: >-
      One row per region and single year of age, with the age structure and the fitted fatality behind its IFR.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: age
        description: Years of age. The highest, 85, stands for that age and over.
      - name: population
        description: Civilians of that age.
      - name: ifr
        description: Deaths per infection at that age, from 0 to 1, as the mean over runs.
      - {name: ifr_lower, description: '{{ doc("lower") }}'}
      - {name: ifr_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: demographic_survey_checks
    description: >-
      One row per antibody survey that ended on a day that the demographic IFR method covers, with its share
      ever infected on that day, eligible or not. The method is fitted to none of them, and misses are kept.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: survey
        description: The survey's name.
      - name: end_date
        description: The survey's last day, on which the estimate is taken.
      - name: positive_share
        description: Share of those surveyed who had antibodies, from 0 to 1.
      - {name: positive_share_lower, description: '{{ doc("lower") }}'}
      - {name: positive_share_upper, description: '{{ doc("upper") }}'}
      - name: citation
        description: Where the survey was published.
      - {name: ever_infected_share, description: '{{ doc("demographic_ever_infected_share") }}'}
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - name: interval_level
        description: The probability that the interval around ever_infected_share is meant to hold.
      - name: is_covered
        description: True when the survey's share lies inside the method's interval.
      - {name: is_eligible, description: '{{ doc("demographic_is_eligible") }}'}
      - {name: is_ever_infected_capped, description: '{{ doc("demographic_is_ever_infected_capped") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
