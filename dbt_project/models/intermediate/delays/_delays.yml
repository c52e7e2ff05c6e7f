models:
  - name: int_delay_pairs_selected
    description: >
      One row per row of the staged pairs, with the first rule of selection that it fails. A null
      `drop_reason` means none.

  - name: int_delay_pairs_pruned
    description: >
      One row per row of the staged pairs, with backlogs and then long delays marked too. A null
      `drop_reason` means that the pair is used.

  - name: int_delay_histograms
    description: >
      One row per delay, region, date and length of delay that has patients in the window around the date.
      US holds the patients of lists that name no region.

  - name: int_delay_windows
    description: >
      One row per delay, region and date whose histogram has rows, with its moments. The national row sums
      every region's histogram. `coverage_rows` is what is set against the region's cases to weigh its own
      histogram, and is null for the nation.
    data_tests:
      - one_row_per:
          arguments: {columns: [delay, region, date]}

  - name: int_delay_fallbacks
    description: One row per delay and date of the moments that stand in where a window has too few rows.
