models:
  - name: stg_covariants__sequences
    description: >
      One row per region, period and cluster, dated at the period's end. `variant` is null for the total and for a
      cluster outside the seven named variants.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, date, cluster]}

unit_tests:
  - name: clusters_map_to_variants_under_old_and_new_names
    model: stg_covariants__sequences
    given:
      - input: source('raw', 'covariants_sequences')
        rows:
          - {week: 2021-12-27, cluster: "20I (Alpha, V1)"}
          - {week: 2021-12-27, cluster: 21J (Delta)}
          - {week: 2021-12-27, cluster: 21K (Omicron)}
          - {week: 2021-12-27, cluster: 21L (BA.2)}
          - {week: 2021-12-27, cluster: 24A (JN.1)}
          - {week: 2021-12-27, cluster: 21D (Eta)}
          - {week: 2021-12-27, cluster: recombinant}
    expect:
      rows:
        - {date: 2022-01-10, cluster: "20I (Alpha, V1)", variant: Alpha}
        - {date: 2022-01-10, cluster: 21J (Delta), variant: Delta}
        - {date: 2022-01-10, cluster: 21K (Omicron), variant: Omicron}
        - {date: 2022-01-10, cluster: 21L (BA.2), variant: Omicron}
        - {date: 2022-01-10, cluster: 24A (JN.1), variant: Omicron}
        - {date: 2022-01-10, cluster: 21D (Eta), variant: null}
        - {date: 2022-01-10, cluster: recombinant, variant: null}
