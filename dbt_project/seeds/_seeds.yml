seeds:
  - name: us_regions
    description: >
      One row per US state, territory, DC and the nation: postal code, name and FIPS code. `parent` is US
      for the 50 states and DC, and null for the territories and the nation.
    config:
      column_types: {region: varchar, name: varchar, fips: varchar, parent: varchar}

  - name: start_dates
    description: >
      One row per source and region whose series starts later than its first row. Not applied to simulated
      data.
    config:
      column_types: {start_date: date}

  - name: backlog_events
    description: >
      One row per known backlog that the detection rule misses, by source, region, date and measure. Not
      applied to simulated data.
    config:
      column_types: {report_date: date}

  - name: published_surveys
    description: >
      One row per survey and kind of test that Irons and Raftery (2021) fit to or compare with. Null means
      that the figure is not used. The user's own surveys replace all of these, unless
      `keep_built_in_surveys` is set.
    config:
      column_types:
        <<: &survey_types
          start_date: date
          end_date: date
          positive_share: double
          sample_size: integer
          positive_share_lower: double
          positive_share_upper: double
          is_adults_only: boolean
        interval_level: double
        is_fitted: boolean
        is_random_sample: boolean

  - name: validation_serosurveys
    description: >
      One row per antibody survey of a state that Sánchez-Romero et al. (2021) compare with and that
      published_surveys lacks, each with its citation. Bounds are 95%. Only `joint` fits them. Not
      applied to simulated data.
    config:
      column_types: *survey_types
