# In the order in which they run. int_joint_offers comes after the fourth. docs/cleaning.md gives the overview.
models:
  - name: int_admission_days
    description: >
      One row per state or territory and date in `hhs`, with `admissions` after spikes are cut.
      A day above 4 times the upper quartile of the 21 days around it, and 100 above that quartile, takes their
      median.

  - name: int_releases
    description: >
      One row per source, region, stream, week and release up to `--as-of`, the hub's or the user's. `as_of` is null
      for the user's shares of visits where the file has no releases.

  - name: int_weeks_published
    description: >
      One row per source, region, stream and week that is published by the week, from the newest release. `rule` is why the week
      is known not to be whole, or null.
      The rules are few_hospitals (see the seed `reporting_gaps`), part_week (a week of `hhs` that lacks a day) and
      still_arriving (the newest 8 weeks of deaths, or those within 8 weeks of `--as-of`).

  - name: int_weeks_screened
    description: >
      The same rows, with the `rule` spike or dropout for admissions that step out of line.
      These are up to 8 weeks, or any run of zeros, that begin and end with a twofold step beyond the trend. In the
      newest weeks the step must be fivefold, which spares a real rise.

  - name: int_source_pairs
    description: >
      One row per region, stream, week and two publishers that both count it, of which `source` comes first in the
      usual order. `first_week` begins the stretch in which the same one is the higher, or neither is.
      A dispute begins when their five-week totals differ by a fifth, or one week by half, and by more than chance. It
      lasts until they are within a tenth.

  - name: int_admissions_implied
    description: >
      One row per region, week with admissions, and `witness` (cases or deaths), with the admissions that the witness
      implies at the middle region's rate, and at the rate that the region had before any dispute.

  - name: int_source_verdicts
    description: >
      The rows of int_source_pairs, with the `sound_source` of a dispute over admissions, if it can be told.
      That is the source that has been nearer to int_admissions_implied since the dispute began. With no cases or
      deaths, the usual order stands, as it always does for cases and deaths themselves.

  - name: int_admissions_chosen
    description: >
      One row per publisher, region and week of usable admissions. At most one of a week `is_used`, and `used_count`
      is what joint reads for that week.
      A source that takes over during a dispute is scaled to the other's level, and returns to its own over 26 weeks
      (joined). Three weeks or more at over twice, or under half, what both cases and deaths imply are unknown for as
      long as they are 1.5-fold out (wrong_level); that takes five regions with both. No rule looks over about three
      months ahead, unless most regions are in dispute from their first week.
    data_tests:
      - one_row_per:
          arguments: {columns: [source, region, week_ending]}

  - name: int_weeks_incomplete
    description: >
      The rows of int_joint_weeks that are among the newest of a series without releases, and look incomplete.
      The newest week is predicted from one, two and three weeks before, and its shortfall is measured in standard
      deviations of the series' last 26 such misses. The weeks since are marked if the first and the newest are each
      short by over 1, and the newest by over 3, alone or together with the region's other counts. A series needs
      about three months of weeks, and is not judged if it ended over four weeks before the newest report of any
      region.

  - name: int_weeks_repaired
    description: The rows of data_repairs for what happens between the report marts and joint's counts.
