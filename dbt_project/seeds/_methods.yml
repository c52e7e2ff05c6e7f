seeds:
  - name: method_descriptions
    description: One row per method, with its paper and what its totals count.
    config:
      column_types: {counts_from_first_estimate: boolean, includes_reinfections: boolean}
