models:
  - name: answers_by_age
    description: >-
      One row per region, age group and week, for as long as antibody surveys by age reach. The groups add up to the
      region's people_infected in marts.answers. It has the US and its states, or the user's regions whose ages are
      known, and no counties or countries.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, age_group, week_ending]}
      - sound_estimates:
          name: answers_by_age_has_sound_estimates
          arguments: {estimates: [people_infected], shares: [ever_infected_share]}
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: name, description: The region's name.}
      - {name: age_group, description: '0-17, 18-49, 50-64 or 65+.'}
      - {name: week_ending, description: '{{ doc("week_ending") }}'}
      - {name: ever_infected_share, description: 'The share of the age group infected at least once, from 0 to 1.'}
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - {name: people_infected, description: Its people infected at least once by the end of the week.}
      - {name: people_infected_lower, description: '{{ doc("lower") }}'}
      - {name: people_infected_upper, description: '{{ doc("upper") }}'}
      - {name: population, description: The region's people of this age.}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: caveat, description: 'The caveat of the region in that week, then what this age group''s part rests on.'}
      - {name: basis, description: '{{ doc("basis") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: run_id, description: 'The refresh that made the fit, as in marts.runs.'}
