models:
  - name: int_joint_offers
    description: >
      One row per source, region, stream and week with a usable count, which covers the `weeks` weeks up to
      `week_ending`. The source with the lowest `preference` is the best.
    data_tests:
      - one_row_per:
          arguments: {columns: [source, region, stream, week_ending]}

  - name: int_joint_weeks
    description: >
      One row per region, stream and week with a report, from the best source that
      has it; for publishers' admissions, that is int_admissions_chosen's. An unknown week has no row. A count covers the `weeks` weeks up to `week_ending`, and no two cover the same week.
      For visits, `count` is a share.

  - name: int_joint_releases
    description: >
      One row per region, stream, week and release, where the newest week of int_joint_weeks is from a source with
      releases. Values are as published, and are not cut at `--through`. Of the user's earlier releases, each has
      its newest 52 weeks.

  - name: int_joint_counts
    description: The rows of int_joint_weeks, and whether each `looks_incomplete`.

  - name: int_joint_covariates
    description: >
      One row per region with counts and week in which any region has one. `tests` is the 5-week median of weekly
      tests; before the first report it is the first of those, and after the last the mean of the last 16.
      `vaccinated_share` is as of two weeks earlier. Each is null if the region has none, and its source is null
      in the weeks that were filled in.

  - name: int_joint_surveys
    description: >
      One row per series, region, site and date, at the middle of the survey's collection. `adult_positive_share`
      is for ages 18 and over, and null unless the survey has a result for each of their age groups.
      The columns from `bias_sd` on are those of the seed `assays`, and only the CDC's results have them.
    data_tests:
      - one_row_per:
          arguments: {columns: [series, region, site, survey_date]}

  - name: int_joint_ages
    description: >
      One row per region and year of age: the user's, or else the census's or those of the region's country.
      The last age is that and over.
