models:
  - name: sir_draws
    description: >-
      One row per region, posterior draw and date of the sir method. For an interval over any days or regions,
      add up within each draw, then take quantiles across draws. US is already a sum of regions.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: draw, description: '{{ doc("draw") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - {name: infections, description: '{{ doc("infections") }}'}
      - {name: cumulative_infections, description: '{{ doc("cumulative_infections") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: sir_parameter_draws
    description: >-
      One row per region and posterior draw of the sir method. A parameter is null for a total, such as US,
      that has none of its own.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, draw]}
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: draw, description: '{{ doc("draw") }}'}
      - {name: ifr, description: '{{ doc("ifr") }}'}
      - name: infectious_days
        description: Mean days for which a person is infectious (1 / gamma).
      - name: phi
        description: >-
          Share of infections found once there has been one test per person. The share found is phi times the
          square root of tests per person.
      - name: eta
        description: Scale of the noise in reported cases.
      - name: sigma
        description: Standard deviation of the daily step in the contact rate.
      - name: seed_infections
        description: People infected before the first day of the series.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: sir_parameters
    description: >-
      One row per region and parameter of the sir method.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: parameter
        description: ifr, infectious_days, phi, eta or sigma, as described in sir_parameter_draws.
      - name: estimate
        description: The parameter's posterior median.
      - {name: estimate_lower, description: '{{ doc("lower") }}'}
      - {name: estimate_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: sir_testing_periods
    description: >-
      One row per fitted region and testing period of the sir method. Under its model of preferential testing,
      cumulative_cases against test_weighted_infections is a line through the origin with slope phi.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: period_number
        description: The period's place in the region's series, from 1.
      - name: period_days
        description: >-
          The region's period length: the shortest from 7 up that leaves no period without tests. The last
          period may be shorter, and blank days can move a period's end.
      - name: start_date
        description: The period's first day.
      - name: end_date
        description: The period's last day, on which the total of cases is known.
      - name: new_cases
        description: >-
          Cases reported in the period, after cleaning. The first period includes all earlier cases.
      - name: new_tests
        description: Test results reported in the period, after cleaning.
      - {name: cumulative_cases, description: '{{ doc("cumulative_cases") }}'}
      - {name: cumulative_tests, description: '{{ doc("cumulative_tests") }}'}
      - name: test_weighted_infections
        description: >-
          Cumulative infections at the period's end, times the square root of cumulative tests per person.
      - {name: test_weighted_infections_lower, description: '{{ doc("lower") }}'}
      - {name: test_weighted_infections_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
