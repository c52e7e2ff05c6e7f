models:
  - name: delay_distributions
    description: >-
      One row per region, date and delay: the distribution that the deconvolution used, and what it rests on.
      To chart one, select `unnest(delay_days), unnest(probabilities)`.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, date, delay]}
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: The day around which the delays were gathered.}
      - {name: delay, description: '{{ doc("delay") }}'}
      - name: basis
        description: >-
          line_list where the national histogram has enough rows. Elsewhere published (the national moments of
          Lobay et al. 2024) or, on simulated data, pooled (the whole list's). blend where one gives way to
          the other.
      - {name: line_list_weight, description: "The line list's share of the distribution, from 0 to 1."}
      - {name: region_rows, description: "Patients in the region's own histogram for the day."}
      - {name: national_rows, description: Patients in the histogram of all regions together.}
      - name: region_weight
        description: >-
          The shrinkage weight (alpha): the region's own histogram's share of the line list's part, the rest
          being national. 0 where the line list is not used.
      - {name: mean_days, description: "Mean delay, before the gamma is cut to whole days."}
      - {name: sd_days, description: "Standard deviation of the delay, before the gamma is cut to whole days."}
      - {name: gamma_shape, description: Shape of the gamma. For onset_to_specimen it describes the delay plus 3 days.}
      - {name: gamma_scale, description: "Scale of the gamma, in days."}
      - {name: delay_days, description: "A list of the possible delays: 1 to 60 days to report, -3 to 21 from onset."}
      - {name: probabilities, description: A list of the chance of each of `delay_days`. It sums to 1.}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
