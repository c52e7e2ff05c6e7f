sources:
  - name: raw
    description: Input files as the refresh read them, and its settings. `files` records where each came from.
    tables:
      - name: covid_tracking
        description: >
          One row per region and report date from The COVID Tracking Project. Counts are cumulative and null
          where the file is blank. Whole days may be missing.
      - name: census_population
        description: One row per region, vintage and year of the US Census Bureau's July population estimates.
      - name: surveys
        description: One row per survey and kind of test that the user supplied. Usually empty.
      - name: simulated_truth
        description: One row per region and date of a simulated epidemic. Empty on real data.
      - name: run_settings
        description: One row. A null `through_date` means every date.
      - name: backlog_overrides
        description: One row per region, date and measure that the user declares a backlog, or not one.
      - name: declared_steps
        description: One row per region, stream and date from which, as the user declares, it is counted in another way.
      - name: streams
        description: One row per stream, as models_py/streams.py declares it.
      - name: files
        description: One row per file loaded, with its publisher, address, licence and checksum.

  - name: estimates
    description: What the methods wrote.
    tables:
      - name: fits
        description: One row per method and region attempted.
      - name: checks
        description: One row per method, region and check that its fit went through.
      - name: bases
        description: One row per method, region and run of weeks that rest on the same evidence.
      - name: daily
        description: One row per method, region, date and quantity.
        # Tested here because the marts, in widening, would hide a repeated row.
        data_tests:
          - one_row_per:
              name: one_daily_estimate_per_quantity
              arguments: {columns: [method, region, date, quantity]}
      - name: weekly
        description: One row per method, region, week and quantity.
        data_tests:
          - one_row_per:
              name: one_weekly_estimate_per_quantity
              arguments: {columns: [method, region, week_ending, quantity]}
      - name: methods
        description: One row per method, as flows/methods declares it.
      - name: summary
        description: One row per method, region and quantity, on the last day that the method covers.
        data_tests:
          - one_row_per:
              name: one_summary_estimate_per_quantity
              arguments: {columns: [method, region, quantity]}
      - name: joint_draws
        description: One row per region, posterior draw and week.
      - name: joint_streams
        description: One row per region, stream and report, with what the fit expects of it.
      - name: joint_parameters
        description: One row per region and parameter that the regions share.
      - name: joint_survey_predictions
        description: One row per survey result that joint predicted.
      - name: sir_draws
        description: One row per region, posterior draw and date. Draws with one number pair across regions.
      - name: sir_parameter_draws
        description: One row per region and posterior draw. Null where a total of regions lacks the parameter.
