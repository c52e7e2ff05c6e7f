models:
  - name: scorecard
    description: >-
      One row per method and yardstick that have an observation in common. joint, scaled_cases and scaled_deaths are
      scored on their held-out predictions of antibody surveys, and the others on their share ever infected 14 days before.
    data_tests:
      - one_row_per:
          arguments: {columns: [method, yardstick]}
    columns:
      - {name: method, description: '{{ doc("scored_method") }}'}
      - {name: yardstick, description: '{{ doc("yardstick") }}'}
      - {name: is_held_out, description: '{{ doc("is_held_out") }}'}
      - {name: is_baseline, description: '{{ doc("is_baseline") }}'}
      - {name: observations, description: '{{ doc("scored_observations") }}'}
      - {name: regions, description: '{{ doc("scored_regions") }}'}
      - {name: first_survey_date, description: '{{ doc("first_survey_date") }}'}
      - {name: last_survey_date, description: '{{ doc("last_survey_date") }}'}
      - {name: median_abs_error, description: '{{ doc("median_abs_error") }}'}
      - {name: baseline_median_abs_error, description: '{{ doc("baseline_median_abs_error") }}'}
      - {name: bias, description: '{{ doc("scored_bias") }}'}
      - {name: rank_correlation, description: '{{ doc("rank_correlation") }}'}
      - {name: coverage, description: '{{ doc("scored_coverage") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: counted_from, description: '{{ doc("counted_from") }}'}
      - {name: observations_with_warning, description: '{{ doc("observations_with_warning") }}'}
      - name: wins
        description: Rivals that it beats in marts.scorecard_matchups. Null when unranked.
      - name: draws
        description: Rivals that it cannot be told from in marts.scorecard_matchups. Null when unranked.
      - name: losses
        description: Rivals that beat it in marts.scorecard_matchups. Null when unranked.
      - name: rank
        description: >-
          Place on the yardstick by wins minus losses, from 1, with ties. Null when not held out, or otherwise
          not comparable.
      - name: unranked_reason
        description: Why rank is null. Null when there is a rank.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: scaled_cases_median_abs_error, description: '{{ doc("scaled_cases_median_abs_error") }}'}

      - name: fold_error
        description: &fold_error >-
          The factor by which it typically misses, either way, with each region counted once: exp of the median over
          regions of each one's median |log(predicted / surveyed)|. 1 is no miss, and 2 is double or half.
  - name: scorecard_by_quarter
    description: >-
      One row per method, yardstick and calendar quarter of the survey's date, with the scorecard's measures.
    columns:
      - {name: method, description: '{{ doc("scored_method") }}'}
      - {name: yardstick, description: '{{ doc("yardstick") }}'}
      - name: quarter_start
        description: The quarter's first day.
      - {name: is_held_out, description: '{{ doc("is_held_out") }}'}
      - {name: is_baseline, description: '{{ doc("is_baseline") }}'}
      - {name: observations, description: '{{ doc("scored_observations") }}'}
      - {name: regions, description: '{{ doc("scored_regions") }}'}
      - {name: first_survey_date, description: '{{ doc("first_survey_date") }}'}
      - {name: last_survey_date, description: '{{ doc("last_survey_date") }}'}
      - {name: median_abs_error, description: '{{ doc("median_abs_error") }}'}
      - {name: baseline_median_abs_error, description: '{{ doc("baseline_median_abs_error") }}'}
      - {name: bias, description: '{{ doc("scored_bias") }}'}
      - {name: rank_correlation, description: '{{ doc("rank_correlation") }}'}
      - {name: coverage, description: '{{ doc("scored_coverage") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: counted_from, description: '{{ doc("counted_from") }}'}
      - {name: observations_with_warning, description: '{{ doc("observations_with_warning") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: scaled_cases_median_abs_error, description: '{{ doc("scaled_cases_median_abs_error") }}'}

      - {name: fold_error, description: *fold_error}
  - name: scorecard_pairs
    description: >-
      One row per method, yardstick and antibody survey result, with the estimate that is scored against it.
      There is no row when the fit failed, the method has no estimate for that day, or the survey found nobody.
    columns:
      - {name: method, description: '{{ doc("scored_method") }}'}
      - {name: yardstick, description: '{{ doc("yardstick") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - name: survey
        description: &survey The survey's name.
      - name: survey_date
        description: The middle of the survey's days. The small surveys of Missouri and New York have their last day.
      - name: date
        description: >-
          The day of the estimate. A share ever infected is read 14 days before survey_date, as antibodies take
          time to appear.
      - {name: is_held_out, description: '{{ doc("is_held_out") }}'}
      - {name: is_baseline, description: '{{ doc("is_baseline") }}'}
      - name: positive_share
        description: The survey's share of people with antibodies, from 0 to 1.
      - name: positive_share_lower
        description: Lower end of the survey's own interval. Null when it has none.
      - name: positive_share_upper
        description: Upper end of the survey's own interval. Null when it has none.
      - name: ever_infected_share
        description: The share ever infected on that day. Null for joint and the scaled baselines, which are not scored on it.
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: relative_error
        description: predicted_share / positive_share - 1.
      - name: baseline_relative_error
        description: The relative_error of twice_reported_cases on this result. Null without reported cases.
      - name: is_covered
        description: True when positive_share lies inside the method's interval. Null for baselines.
      - {name: counted_from, description: '{{ doc("counted_from") }}'}
      - name: fit_status
        description: How the fit went, ok or warning. Null for baselines.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: site, description: '{{ doc("survey_site") }}'}
      - name: predicted_share
        description: >-
          What is scored: the held-out prediction of the survey's result for joint and the scaled baselines, and
          ever_infected_share for the others.
      - name: predicted_share_lower
        description: Lower end of its interval. Null for baselines, and for joint where donor areas are pooled.
      - name: predicted_share_upper
        description: &predicted_share_upper Upper end of that interval.
      - name: scaled_cases_relative_error
        description: The relative_error of scaled_cases on this result. Null when it has no prediction.

  - name: survey_predictions
    description: >-
      One row per method, series, region, site and survey date, with the survey's result and the method's
      prediction of it. scaled_cases multiplies the region's cases per head, 14 days earlier, by the other
      regions' median ratio of survey to cases in that series and quarter, and has no row without them. With --world,
      each scored national survey is predicted with all its country's surveys withheld, by joint and by scaled_deaths,
      which divides deaths by the fatality rate of the country's ages and scales that by its income group's surveys.
    data_tests:
      - one_row_per:
          arguments: {columns: [method, series, region, site, survey_date]}
    columns:
      - name: method
        description: joint, or the baseline scaled_cases or scaled_deaths.
      - name: series
        description: >-
          The surveys that share one bias: donor, donor_2022, commercial_early, commercial_late, small_surveys,
          or the user's. Countries' national surveys are serotracker.
      - {name: region, description: '{{ doc("region") }}'}
      - {name: site, description: '{{ doc("survey_site") }}'}
      - name: survey_date
        description: The middle of the survey's days.
      - name: positive_share
        description: The share of people that the survey found positive, from 0 to 1.
      - name: predicted_share
        description: The method's prediction of positive_share, which is not its share ever infected.
      - name: predicted_share_lower
        description: Lower end of the predictive interval, which includes the survey's own error. Null for baselines.
      - {name: predicted_share_upper, description: *predicted_share_upper}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: is_held_out
        description: True when the prediction was made without this result. False only where none could be withheld.
      - name: is_fitted
        description: True when joint's published estimates use this result.
      - name: fold
        description: The fold of the cross-validation that withheld it. Null for scaled_cases and unfitted surveys.
      - {name: survey, description: *survey}
      - name: kind
        description: antibody or viral. Only antibody surveys are scored.
      - name: sample_size
        description: People tested. Null when not given.
      - name: fit_status
        description: How joint's fit of the region went. Null for baselines.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: scorecard_matchups
    description: >-
      One row per method, rival and yardstick, with both errors on the survey results that the two share; each
      meeting appears from both sides. Both must be held out, count from the start of the epidemic, and share
      at least 10 results.
    columns:
      - {name: method, description: '{{ doc("scored_method") }}'}
      - name: rival
        description: The method or baseline that it is compared with.
      - {name: yardstick, description: '{{ doc("yardstick") }}'}
      - name: observations
        description: Survey results for which both have an estimate.
      - name: median_abs_error
        description: The method's median of |estimate / survey - 1| on those results.
      - name: rival_median_abs_error
        description: The same for the rival.
      - name: regions_closer
        description: Regions in which the method's median error, or for countries its fold error, is smaller than the rival's.
      - name: regions_further
        description: Regions in which it is larger.
      - name: outcome
        description: win or loss when a sign test over the regions is significant at 5%, otherwise draw.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: method_disagreement
    description: >-
      One row per region, week and quantity that two or more methods estimate alike, with the lowest and
      highest estimates. Agreement is not accuracy, since the methods share inputs.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: week_ending, description: '{{ doc("week_ending") }}'}
      - name: quantity
        description: >-
          ever_infected_share on the week's last day, among methods that count from the start of the epidemic;
          or infections_per_100k in a whole week, among methods that date infections (deconvolution's include
          reinfections).
      - name: methods
        description: The methods compared, separated by commas.
      - name: lowest_method
        description: The method with the lowest estimate.
      - name: lowest
        description: The lowest estimate, in the unit of quantity.
      - {name: lowest_lower, description: '{{ doc("lower") }}'}
      - {name: lowest_upper, description: '{{ doc("upper") }}'}
      - name: lowest_interval_level
        description: The probability that this interval is meant to hold.
      - name: highest_method
        description: The method with the highest estimate.
      - name: highest
        description: The highest estimate, in the unit of quantity.
      - {name: highest_lower, description: '{{ doc("lower") }}'}
      - {name: highest_upper, description: '{{ doc("upper") }}'}
      - name: highest_interval_level
        description: The probability that this interval is meant to hold.
      - name: ratio
        description: highest / lowest, which is 1 when the methods agree. Null when lowest is 0.
      - name: intervals_overlap
        description: True when some value lies inside every method's interval.
      - name: fit_status
        description: warning when any of the fits compared has one, otherwise ok.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: published_figures
    description: >-
      One row per headline figure of the four papers, beside this warehouse's. Ours is null when the method
      gave none, or the data is simulated.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - name: quantity
        description: What is measured, named as in the other marts. Shares run from 0 to 1.
      - name: date
        description: >-
          The day that the figure refers to, or the last day searched for a peak. Null when it holds for the
          whole fit.
      - name: figure
        description: The quantity in words.
      - name: published
        description: The paper's figure.
      - {name: published_lower, description: '{{ doc("lower") }}'}
      - {name: published_upper, description: '{{ doc("upper") }}'}
      - name: published_interval_level
        description: The level of the paper's interval. Null when none is recorded.
      - name: estimate
        description: This warehouse's figure.
      - {name: estimate_lower, description: '{{ doc("lower") }}'}
      - {name: estimate_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: relative_difference
        description: estimate / published - 1. It tests the reproduction only when is_comparable.
      - name: is_comparable
        description: >-
          True when the data is real and the run matches the paper's in its last day, its regions, its COVID
          Tracking release and, where that matters, the preset. Other settings are not checked.
      - name: incomparable_reason
        description: How the run differs from the paper's. Null when is_comparable.
      - name: citation
        description: The paper.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
