models:
  - name: infections_daily
    description: >-
      One row per method, region and date of infection. An estimate is null when the method does not give it
      for that day. Do not add up bounds over days or regions; use infections_weekly, the US rows or the
      draws.
    data_tests:
      - sound_estimates:
          name: infections_daily_has_sound_estimates
          arguments:
            estimates: [infections, cumulative_infections, reproduction_number, undercount_factor, expected_deaths]
            shares: [ever_infected_share, prevalence]
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - {name: infections, description: '{{ doc("infections") }}'}
      - {name: infections_lower, description: '{{ doc("lower") }}'}
      - {name: infections_upper, description: '{{ doc("upper") }}'}
      - {name: cumulative_infections, description: '{{ doc("cumulative_infections") }}'}
      - {name: cumulative_infections_lower, description: '{{ doc("lower") }}'}
      - {name: cumulative_infections_upper, description: '{{ doc("upper") }}'}
      - {name: ever_infected_share, description: '{{ doc("ever_infected_share") }}'}
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - name: prevalence
        description: Share of the population that is infectious on the day, from 0 to 1.
      - {name: prevalence_lower, description: '{{ doc("lower") }}'}
      - {name: prevalence_upper, description: '{{ doc("upper") }}'}
      - {name: reproduction_number, description: '{{ doc("reproduction_number") }}'}
      - {name: reproduction_number_lower, description: '{{ doc("lower") }}'}
      - {name: reproduction_number_upper, description: '{{ doc("upper") }}'}
      - {name: undercount_factor, description: '{{ doc("undercount_factor") }}'}
      - {name: undercount_factor_lower, description: '{{ doc("lower") }}'}
      - {name: undercount_factor_upper, description: '{{ doc("upper") }}'}
      - name: expected_deaths
        description: >-
          Deaths that the fitted model expects to be reported on the day. The interval is for that mean, so
          daily counts scatter more widely.
      - {name: expected_deaths_lower, description: '{{ doc("lower") }}'}
      - {name: expected_deaths_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: counted_from, description: '{{ doc("counted_from") }}'}
      - {name: includes_reinfections, description: '{{ doc("includes_reinfections") }}'}
      - {name: is_extrapolated, description: '{{ doc("is_extrapolated") }}'}
      - name: is_clipped
        description: >-
          True when a published method held the day's estimate, or an end of its interval, at a floor or cap: the
          reported cases, the population, or no new infections.
      - {name: is_after_last_survey, description: '{{ doc("is_after_last_survey") }}'}
      - {name: fit_reason, description: '{{ doc("fit_reason") }}'}

  - name: infections_weekly
    description: >-
      One row per method, region and week. Each interval is that of the week's own total, so it is narrower than
      the sum of the daily bounds. An estimate is null when the method does not give it.
    data_tests:
      - sound_estimates:
          name: infections_weekly_has_sound_estimates
          arguments:
            estimates:
              [infections, cumulative_infections, first_infections, reinfections, undercount_factor,
               detected_share, admitted_share, ifr, reproduction_number]
            shares: [ever_infected_share, prevalence, recently_infected_share, reinfected_share]
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - {name: week_ending, description: '{{ doc("week_ending") }}'}
      - {name: days, description: '{{ doc("days") }}'}
      - {name: infections, description: '{{ doc("infections") }}'}
      - {name: infections_lower, description: '{{ doc("lower") }}'}
      - {name: infections_upper, description: '{{ doc("upper") }}'}
      - {name: cumulative_infections, description: '{{ doc("cumulative_infections") }}'}
      - {name: cumulative_infections_lower, description: '{{ doc("lower") }}'}
      - {name: cumulative_infections_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: counted_from, description: '{{ doc("counted_from") }}'}
      - {name: includes_reinfections, description: '{{ doc("includes_reinfections") }}'}
      - {name: is_extrapolated, description: '{{ doc("is_extrapolated") }}'}
      - {name: is_after_last_survey, description: '{{ doc("is_after_last_survey") }}'}
      - {name: ever_infected_share, description: '{{ doc("ever_infected_share") }}'}
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - name: first_infections
        description: People infected for the first time in the week.
      - {name: first_infections_lower, description: '{{ doc("lower") }}'}
      - {name: first_infections_upper, description: '{{ doc("upper") }}'}
      - name: reinfections
        description: Infections in the week of people who had been infected before.
      - {name: reinfections_lower, description: '{{ doc("lower") }}'}
      - {name: reinfections_upper, description: '{{ doc("upper") }}'}
      - {name: undercount_factor, description: '{{ doc("undercount_factor") }}'}
      - {name: undercount_factor_lower, description: '{{ doc("lower") }}'}
      - {name: undercount_factor_upper, description: '{{ doc("upper") }}'}
      - name: detected_share
        description: Reported cases per infection of the week.
      - {name: detected_share_lower, description: '{{ doc("lower") }}'}
      - {name: detected_share_upper, description: '{{ doc("upper") }}'}
      - name: admitted_share
        description: Hospital admissions per infection of the week.
      - {name: admitted_share_lower, description: '{{ doc("lower") }}'}
      - {name: admitted_share_upper, description: '{{ doc("upper") }}'}
      - name: ifr
        description: "Infection fatality rate: deaths per infection of the week."
      - {name: ifr_lower, description: '{{ doc("lower") }}'}
      - {name: ifr_upper, description: '{{ doc("upper") }}'}
      - {name: reproduction_number, description: '{{ doc("reproduction_number") }}'}
      - {name: reproduction_number_lower, description: '{{ doc("lower") }}'}
      - {name: reproduction_number_upper, description: '{{ doc("upper") }}'}
      - {name: fit_reason, description: '{{ doc("fit_reason") }}'}
      - {name: basis, description: '{{ doc("basis") }}'}
      - name: basis_caveat
        description: The basis in words, with the surveys' number and dates, and any floor or cap that the week sits on.
      - {name: prevalence, description: '{{ doc("prevalence") }}'}
      - {name: prevalence_lower, description: '{{ doc("lower") }}'}
      - {name: prevalence_upper, description: '{{ doc("upper") }}'}
      - {name: chance_rising, description: '{{ doc("chance_rising") }}'}
      - {name: recently_infected_share, description: '{{ doc("recently_infected_share") }}'}
      - {name: recently_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: recently_infected_share_upper, description: '{{ doc("upper") }}'}
      - {name: reinfected_share, description: '{{ doc("reinfected_share") }}'}
      - {name: reinfected_share_lower, description: '{{ doc("lower") }}'}
      - {name: reinfected_share_upper, description: '{{ doc("upper") }}'}

  - name: region_summary
    description: >-
      One row per method and region that was not skipped, on the last day that the method covers. Estimates
      are null when the fit failed or the method does not give them. Methods count different things: compare
      as_of, counted_from and includes_reinfections before comparing totals.
    data_tests:
      - sound_estimates:
          name: region_summary_has_sound_estimates
          arguments:
            estimates: [cumulative_infections, undercount_factor, detected_share]
            shares: [ever_infected_share, ifr]
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - name: as_of
        description: >-
          The last day that the estimates cover; for demographic_ifr, the last eligible day. Null when the
          fit failed.
      - name: population
        description: People in the region, or for a total, in the regions that it covers. Null when unknown.
      - {name: cumulative_infections, description: '{{ doc("cumulative_infections") }}'}
      - {name: cumulative_infections_lower, description: '{{ doc("lower") }}'}
      - {name: cumulative_infections_upper, description: '{{ doc("upper") }}'}
      - {name: ever_infected_share, description: '{{ doc("ever_infected_share") }}'}
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - {name: ifr, description: '{{ doc("ifr") }}'}
      - {name: ifr_lower, description: '{{ doc("lower") }}'}
      - {name: ifr_upper, description: '{{ doc("upper") }}'}
      - {name: undercount_factor, description: '{{ doc("undercount_factor") }}'}
      - {name: undercount_factor_lower, description: '{{ doc("lower") }}'}
      - {name: undercount_factor_upper, description: '{{ doc("upper") }}'}
      - name: detected_share
        description: >-
          Cumulative reported cases per cumulative infection. It exceeds 1 when a method estimates fewer
          infections than there were cases.
      - {name: detected_share_lower, description: '{{ doc("lower") }}'}
      - {name: detected_share_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: fit_reason, description: '{{ doc("fit_reason") }}'}
      - {name: regions_lacking, description: '{{ doc("regions_lacking") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: counted_from, description: '{{ doc("counted_from") }}'}
      - {name: includes_reinfections, description: '{{ doc("includes_reinfections") }}'}

  - name: fit_diagnostics
    description: >-
      One row per method and region attempted, or one with no region for a method that gave no fit at all. A sampler's
      diagnostic is null where no sampler ran.
    data_tests:
      - one_row_per:
          arguments: {columns: [method, region], nullable: [region]}
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - name: status
        description: >-
          ok, warning (estimates are given, but use them with care), failed, or skipped (not fitted).
      - {name: reason, description: '{{ doc("fit_reason") }}'}
      - name: max_r_hat
        description: The largest R-hat among the quantities checked. Near 1 when the chains agree.
      - name: min_ess
        description: The smallest effective sample size among the quantities checked.
      - name: divergences
        description: Divergent transitions after tuning.
      - name: draws
        description: Posterior draws that the sampler made, over all chains.
      - name: attempts
        description: How many times the fit was tried.
      - name: seconds
        description: Time that the fit took.
      - {name: regions_lacking, description: '{{ doc("regions_lacking") }}'}
      - name: run_id
        description: The refresh that made the fit.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - name: failure
        description: Why a later fit gave no estimates, so that those of run_id were kept. Null if none failed.

  - name: simulated_truth
    description: >-
      One row per method, fitted region and date of a simulated epidemic, with the truth beside the estimate.
      An estimate is null where the method gives none; a county has totals to date on Saturdays only.
      Empty on real data.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - name: true_infections
        description: Infections on the day in the simulation, reinfections included.
      - {name: infections, description: '{{ doc("infections") }}'}
      - {name: infections_lower, description: '{{ doc("lower") }}'}
      - {name: infections_upper, description: '{{ doc("upper") }}'}
      - name: true_cumulative_infections
        description: Infections up to the day in the simulation, from counted_from if there is one. Null before it.
      - {name: cumulative_infections, description: '{{ doc("cumulative_infections") }}'}
      - {name: cumulative_infections_lower, description: '{{ doc("lower") }}'}
      - {name: cumulative_infections_upper, description: '{{ doc("upper") }}'}
      - name: true_reproduction_number
        description: The reproduction number on the day in the simulation.
      - {name: reproduction_number, description: '{{ doc("reproduction_number") }}'}
      - {name: reproduction_number_lower, description: '{{ doc("lower") }}'}
      - {name: reproduction_number_upper, description: '{{ doc("upper") }}'}
      - name: true_ifr
        description: The share of the simulation's infections up to the day that end in death, from 0 to 1.
      - {name: ifr, description: '{{ doc("ifr") }}'}
      - {name: ifr_lower, description: '{{ doc("lower") }}'}
      - {name: ifr_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: counted_from, description: '{{ doc("counted_from") }}'}
      - name: true_first_infections
        description: The day's simulated infections in people never infected before.
      - name: true_reinfections
        description: The day's simulated infections in people infected before. 0 if the truth lists none.
      - name: true_ever_infected_share
        description: >-
          The share of people first infected up to the day in the simulation, from counted_from if there is one.
      - {name: ever_infected_share, description: '{{ doc("ever_infected_share") }}'}
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - name: true_prevalence
        description: The share of people who would test positive on the day in the simulation. Null if the truth lacks it.
      - name: prevalence
        description: The week's estimate of that share, on its Wednesday only. Null for methods other than joint.
      - {name: prevalence_lower, description: '{{ doc("lower") }}'}
      - {name: prevalence_upper, description: '{{ doc("upper") }}'}
      - name: true_recently_infected_share
        description: The share of people infected in the 26 weeks to the day in the simulation. Null if the truth lacks it.
      - name: true_reinfected_share
        description: The share of people infected twice or more by the day in the simulation. Null if the truth lacks it.
      - name: recently_infected_share
        description: The week's estimate of true_recently_infected_share, on its Saturday only. Null for methods other than joint.
      - {name: recently_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: recently_infected_share_upper, description: '{{ doc("upper") }}'}
      - name: reinfected_share
        description: The week's estimate of true_reinfected_share, on its Saturday only. Null for methods other than joint.
      - {name: reinfected_share_lower, description: '{{ doc("lower") }}'}
      - {name: reinfected_share_upper, description: '{{ doc("upper") }}'}

  - name: methods
    description: >-
      One row per method, whether or not it has been run.
    columns:
      - {name: method, description: '{{ doc("method") }}'}
      - name: title
        description: The method's name in words.
      - name: paper
        description: The paper that it follows.
      - name: counts
        description: What its cumulative infections count.
      - name: description
        description: How it works, in one line.
      - {name: includes_reinfections, description: '{{ doc("includes_reinfections") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - name: label
        description: A short name, for a legend.
      - name: estimate_kind
        description: median when its estimate is the middle of its distribution, and otherwise point.
      - name: preference
        description: Which to quote when several methods have an estimate. The lowest goes first.
      - name: colour
        description: Its colour in the explorer's charts, in hexadecimal.
      - name: is_by_infection_date
        description: True when it dates infections by when they began, and not by a report of a case or a death.
      - name: draws_mart
        description: The mart that holds its posterior draws. Null when it has none.
      - name: caveat
        description: Its main limit, in one line. marts.answers repeats that of a published method.
      - name: main_marts
        description: The few marts that most people need, comma-separated, in the order in which to read them.
