models:
  - name: projections
    description: >-
      One row per scenario, region and date of the sir draws run forward under vaccination, beside the deaths
      later recorded. projection_summary gives each scenario's assumptions, and lists those that did not run.
    data_tests:
      - one_row_per:
          arguments: {columns: [scenario, region, date]}
      - sound_estimates:
          name: projections_are_sound
          arguments: {estimates: [infections, deaths], shares: [immune_share, vaccinated_share]}
    columns:
      - {name: scenario, description: '{{ doc("projection_scenario") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - {name: infections, description: '{{ doc("infections") }}'}
      - {name: infections_lower, description: '{{ doc("lower") }}'}
      - {name: infections_q25, description: '{{ doc("q25") }}'}
      - {name: infections_q75, description: '{{ doc("q75") }}'}
      - {name: infections_upper, description: '{{ doc("upper") }}'}
      - {name: further_infections, description: '{{ doc("further_infections") }}'}
      - {name: further_infections_lower, description: '{{ doc("lower") }}'}
      - {name: further_infections_q25, description: '{{ doc("q25") }}'}
      - {name: further_infections_q75, description: '{{ doc("q75") }}'}
      - {name: further_infections_upper, description: '{{ doc("upper") }}'}
      - name: deaths
        description: >-
          Expected deaths on the day, without the noise of reporting. The median over draws.
      - {name: deaths_lower, description: '{{ doc("lower") }}'}
      - {name: deaths_q25, description: '{{ doc("q25") }}'}
      - {name: deaths_q75, description: '{{ doc("q75") }}'}
      - {name: deaths_upper, description: '{{ doc("upper") }}'}
      - {name: further_deaths, description: '{{ doc("further_deaths") }}'}
      - {name: further_deaths_lower, description: '{{ doc("lower") }}'}
      - {name: further_deaths_q25, description: '{{ doc("q25") }}'}
      - {name: further_deaths_q75, description: '{{ doc("q75") }}'}
      - {name: further_deaths_upper, description: '{{ doc("upper") }}'}
      - name: immune_share
        description: >-
          Share of the population ever infected or fully vaccinated, from 0 to 1.
      - {name: immune_share_lower, description: '{{ doc("lower") }}'}
      - {name: immune_share_q25, description: '{{ doc("q25") }}'}
      - {name: immune_share_q75, description: '{{ doc("q75") }}'}
      - {name: immune_share_upper, description: '{{ doc("upper") }}'}
      - name: vaccinated_share
        description: >-
          Share of the population fully vaccinated, from 0 to 1.
      - {name: vaccinated_share_lower, description: '{{ doc("lower") }}'}
      - {name: vaccinated_share_q25, description: '{{ doc("q25") }}'}
      - {name: vaccinated_share_q75, description: '{{ doc("q75") }}'}
      - {name: vaccinated_share_upper, description: '{{ doc("upper") }}'}
      - {name: reproduction_number, description: '{{ doc("reproduction_number") }}'}
      - {name: reproduction_number_lower, description: '{{ doc("lower") }}'}
      - {name: reproduction_number_q25, description: '{{ doc("q25") }}'}
      - {name: reproduction_number_q75, description: '{{ doc("q75") }}'}
      - {name: reproduction_number_upper, description: '{{ doc("upper") }}'}
      - name: observed_deaths
        description: >-
          Change in the New York Times's total of deaths, negative when it fell. Null when it has no report
          for the day.
      - {name: start_date, description: '{{ doc("projection_start_date") }}'}
      - {name: observed_further_deaths, description: '{{ doc("observed_further_deaths") }}'}
      - {name: is_fitted_after_start, description: '{{ doc("is_fitted_after_start") }}'}
      - {name: uses_later_vaccinations, description: '{{ doc("uses_later_vaccinations") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: regions_lacking, description: '{{ doc("regions_lacking") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: projection_summary
    description: >-
      One row per scenario and region of the projection. Estimates are medians over draws, and are null unless
      status is ok.
    columns:
      - {name: scenario, description: '{{ doc("projection_scenario") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - name: status
        description: >-
          ok, skipped or failed. See fit_status too, for the fit that the scenario starts from.
      - name: reason
        description: >-
          Why the scenario did not run, and the remedy. Null when it ran.
      - name: end_date
        description: >-
          The last day projected.
      - name: assumptions
        description: >-
          The scenario's settings for vaccination, r(t) and the IFR.
      - name: fitted_through
        description: >-
          The last day of the fit that gave the starting state.
      - name: vaccinations_through
        description: >-
          The last day of recorded vaccinations that the scenario uses. Null when it uses none.
      - {name: further_infections, description: '{{ doc("further_infections") }}'}
      - {name: further_infections_lower, description: '{{ doc("lower") }}'}
      - {name: further_infections_q25, description: '{{ doc("q25") }}'}
      - {name: further_infections_q75, description: '{{ doc("q75") }}'}
      - {name: further_infections_upper, description: '{{ doc("upper") }}'}
      - name: suppression_threshold
        description: >-
          Infections a day under which the epidemic counts as suppressed.
      - name: suppressed_draws_share
        description: >-
          Share of draws that are suppressed by end_date, from 0 to 1.
      - name: suppression_date
        description: >-
          The day from which infections stay under suppression_threshold until end_date. It and each of its
          bounds is null when too few draws are suppressed by then.
      - {name: suppression_date_lower, description: '{{ doc("lower") }}'}
      - {name: suppression_date_q25, description: '{{ doc("q25") }}'}
      - {name: suppression_date_q75, description: '{{ doc("q75") }}'}
      - {name: suppression_date_upper, description: '{{ doc("upper") }}'}
      - name: immune_share_at_suppression
        description: >-
          Share ever infected or fully vaccinated on a draw's day of suppression, among the draws that have
          one.
      - {name: immune_share_at_suppression_lower, description: '{{ doc("lower") }}'}
      - {name: immune_share_at_suppression_q25, description: '{{ doc("q25") }}'}
      - {name: immune_share_at_suppression_q75, description: '{{ doc("q75") }}'}
      - {name: immune_share_at_suppression_upper, description: '{{ doc("upper") }}'}
      - name: deaths_first_100_days
        description: >-
          Expected deaths in the 100 days after start_date. Null for a shorter projection.
      - {name: deaths_first_100_days_lower, description: '{{ doc("lower") }}'}
      - {name: deaths_first_100_days_q25, description: '{{ doc("q25") }}'}
      - {name: deaths_first_100_days_q75, description: '{{ doc("q75") }}'}
      - {name: deaths_first_100_days_upper, description: '{{ doc("upper") }}'}
      - name: observed_deaths_first_100_days
        description: >-
          Deaths that the New York Times recorded in those 100 days. Null when its data lack either end.
      - {name: further_deaths, description: '{{ doc("further_deaths") }}'}
      - {name: further_deaths_lower, description: '{{ doc("lower") }}'}
      - {name: further_deaths_q25, description: '{{ doc("q25") }}'}
      - {name: further_deaths_q75, description: '{{ doc("q75") }}'}
      - {name: further_deaths_upper, description: '{{ doc("upper") }}'}
      - name: deaths_from_further_infections
        description: >-
          The IFR times further_infections: deaths, whenever they fall, of people infected after start_date.
      - {name: deaths_from_further_infections_lower, description: '{{ doc("lower") }}'}
      - {name: deaths_from_further_infections_q25, description: '{{ doc("q25") }}'}
      - {name: deaths_from_further_infections_q75, description: '{{ doc("q75") }}'}
      - {name: deaths_from_further_infections_upper, description: '{{ doc("upper") }}'}
      - {name: fit_reason, description: '{{ doc("fit_reason") }}'}
      - {name: start_date, description: '{{ doc("projection_start_date") }}'}
      - {name: observed_further_deaths, description: '{{ doc("observed_further_deaths") }}'}
      - {name: is_fitted_after_start, description: '{{ doc("is_fitted_after_start") }}'}
      - {name: uses_later_vaccinations, description: '{{ doc("uses_later_vaccinations") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: regions_lacking, description: '{{ doc("regions_lacking") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
