models:
  - name: int_delay_pairs_selected
    description: >
      One row per row of the staged pairs, with the first rule of selection that it fails. A null
      `drop_reason` means none.
      A delay must be at least -3 days from onset, or 1 day to report, since zero often means a copied date. Specimens
      before March 2020, reports before June 2020 and either after February 2023 are dropped, unless most rows are.
      Dropping dates after `--through` makes the last weeks' delays lean short.

  - name: int_delay_pairs_pruned
    description: >
      One row per row of the staged pairs, with backlogs and then long delays marked too. A null
      `drop_reason` means that the pair is used.
      A backlog is 2,000 specimens reported on one day in one 50-day bin of delay from 50 up (500, from 150 up), taken
      by 2021-01-15, in a region with unusually many in that bin. A long delay is over 21 days from onset, or 60 to
      report.

  - name: int_delay_histograms
    description: >
      One row per delay, region, date and length of delay that has patients in the window around the date.
      US holds the patients of lists that name no region.
      Following Lobay et al. (2024), the window takes specimens from 74 days before to 60 after, or onsets from 25
      before to 21 after.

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
