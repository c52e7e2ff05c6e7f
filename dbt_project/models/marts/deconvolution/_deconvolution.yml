models:
  - name: deconvolution_daily
    description: >-
      One row per region and date of the deconvolution method: cases at each stage, and infections with 50, 80
      and 95% intervals. US is already a sum of regions. Do not add up bounds.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, date]}
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - name: reported_cases
        description: Cases reported on the day, uncleaned. Negative after a downward revision.
      - name: cases_by_specimen_date
        description: Cases eventually reported whose specimen was taken on the day.
      - name: cases_by_onset_date
        description: >-
          Cases eventually reported whose symptoms began on the day. Null when the setting with_onset is
          false.
      - {name: deconvolved_cases, description: '{{ doc("deconvolved_cases") }}'}
      - {name: infections, description: '{{ doc("infections") }}'}
      - {name: infections_lower, description: '{{ doc("lower") }}'}
      - {name: infections_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: infections_lower_80
        description: Lower end of the 80% interval for infections.
      - name: infections_upper_80
        description: Upper end of the 80% interval for infections.
      - name: infections_lower_50
        description: Lower end of the 50% interval for infections.
      - name: infections_upper_50
        description: Upper end of the 50% interval for infections.
      - {name: is_extrapolated, description: '{{ doc("is_extrapolated") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: reporting_ratios
    description: >-
      One row per region and date of infection: the factor by which the deconvolution method scales cases up.
    data_tests:
      - sound_estimates:
          name: reporting_ratios_has_sound_estimates
          arguments: {estimates: [infections_per_case]}
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - name: infections_per_case
        description: >-
          Infections per case eventually reported: the inverse reporting ratio, at least 1.
      - {name: infections_per_case_lower, description: '{{ doc("lower") }}'}
      - {name: infections_per_case_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: infections_per_case_variance
        description: Its variance, before it is raised to 1.
      - name: is_extrapolated
        description: True before the region's first week with an antibody survey, and after its last.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: seroprevalence
    description: >-
      One row per region and Monday, from its first week with an antibody survey to its last: the surveys
      beside the deconvolution method's fit. marts.antibody_surveys has their own dates and intervals.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: date
        description: The Monday. Its week runs from Friday to Thursday.
      - name: commercial_positive_share
        description: >-
          Share positive in the commercial-laboratory survey or, in a region with no CDC survey, in the user's own.
          Null in a week without one.
      - name: donor_positive_share
        description: Share positive in the blood-donor survey. Null in a week without one.
      - name: seroprevalence
        description: >-
          Fitted share of people with antibodies from infection, from 0 to 1. Antibodies wane, so it is below
          the share ever infected.
      - {name: seroprevalence_lower, description: '{{ doc("lower") }}'}
      - {name: seroprevalence_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: variant_infections
    description: >-
      One row per region, date of infection and variant. The intervals leave out the uncertainty in the
      variants' shares.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - {name: variant, description: '{{ doc("variant") }}'}
      - name: sequence_share
        description: The variant's fitted share of the specimens taken on the day, from 0 to 1.
      - name: infection_share
        description: The variant's share of the day's infections, from 0 to 1.
      - {name: deconvolved_cases, description: '{{ doc("deconvolved_cases") }}'}
      - {name: infections, description: '{{ doc("infections") }}'}
      - {name: infections_lower, description: '{{ doc("lower") }}'}
      - {name: infections_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: is_extrapolated, description: '{{ doc("is_extrapolated") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: variant_eras
    description: >-
      One row per region and variant that led there: totals over the days on which it had the largest fitted
      share of sequences.
    data_tests:
      - sound_estimates:
          name: variant_eras_has_sound_estimates
          arguments: {estimates: [infections, detected_share]}
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: variant, description: '{{ doc("variant") }}'}
      - name: first_date
        description: The first day on which the variant led.
      - name: last_date
        description: The last day on which it led. Another may have led in between.
      - name: days
        description: Days on which it led.
      - name: extrapolated_days
        description: Those of the days whose infections are extrapolated.
      - name: reported_cases
        description: Cases reported on those days, uncleaned.
      - name: infections
        description: Infections on those days.
      - {name: infections_lower, description: '{{ doc("lower") }}'}
      - {name: infections_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: detected_share
        description: >-
          Reported cases per infection. It can exceed 1 in a falling wave, whose reports come from earlier
          infections. Null when the reports sum to less than 0.
      - {name: detected_share_lower, description: '{{ doc("lower") }}'}
      - {name: detected_share_upper, description: '{{ doc("upper") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: lag_correlations
    description: >-
      One row per signal and lag: how closely hospital admissions follow the signal, over all the regions that
      the deconvolution method has fitted in this warehouse. Empty without admissions.
    columns:
      - name: signal
        description: >-
          One of infections, reported_cases, deconvolved_cases, cases_by_specimen_date and
          cases_by_onset_date, as in marts.deconvolution_daily.
      - name: lag_days
        description: Days by which admissions follow the signal.
      - name: correlation
        description: >-
          Spearman's correlation of 7-day means in a window of 61 days, averaged over regions and days.
      - name: is_best
        description: True at the signal's lag with the highest correlation.
      - name: regions
        description: Regions in the average.
      - name: region_days
        description: Windows in the average.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: hospitalisation_ratios
    description: >-
      One row per region and date with hospital admissions. Each ratio is of sums over the 31 days around the
      date. A ratio is null when its denominator is not positive.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, date]}
      - sound_estimates:
          name: hospitalisation_ratios_has_sound_estimates
          arguments: {estimates: [ihr]}
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - name: ihr
        description: >-
          Infection-hospitalisation ratio: admissions per infection.
      - {name: ihr_lower, description: '{{ doc("lower") }}'}
      - {name: ihr_upper, description: '{{ doc("upper") }}'}
      - name: chr
        description: >-
          Case-hospitalisation ratio: admissions per reported case. Both are counts, so it has no interval.
      - name: infection_lag_days
        description: >-
          Days by which infections are lagged: their best lag in marts.lag_correlations.
      - name: case_lag_days
        description: >-
          Days by which reported cases are lagged: their best lag.
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: is_extrapolated
        description: >-
          True when the lagged days include extrapolated infections, or start before the estimates.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: deconvolution_parameters
    description: >-
      One row per region fitted by the deconvolution method: its antibody model's parameters, which are
      posterior modes without intervals, and how they were found.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: retention
        description: Share of seropositive people who still are a week later (phi). Pooled.
      - name: seroprevalence_variance
        description: Variance of the weekly shock to seroprevalence (sigma_s squared). Pooled.
      - name: ratio_variance_factor
        description: Variance of the weekly shock to the ratio, over seroprevalence_variance (kappa).
      - name: observation_variance
        description: Variance of a survey's result at weight 1 (sigma_o squared).
      - name: has_converged
        description: Whether the optimiser converged.
      - name: pooled_regions
        description: >-
          Regions over which the pooled parameters were averaged. Null when the published values were used.
      - name: ascertainment
        description: >-
          Published share of infections reported, from which the ratio starts. Null for a diffuse start.
      - name: survey_weeks
        description: Weeks with an antibody survey.
      - name: survey_weights
        description: The setting of that name in the run that made the fit.
      - name: ratio_beyond_surveys
        description: The setting of that name in the run that made the fit.
      - name: solves
        description: Trend-filter problems solved, cross-validation included.
      - name: fallbacks
        description: Those that the banded solver handed to CVXPY.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
