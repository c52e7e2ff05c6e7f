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
        description: One row per survey, kind of test and `age_group`, null for everyone, that the user supplied. Usually empty.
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
      - name: cdc_laboratory_survey
        description: >
          One row per site and round of the commercial-laboratory survey. Rates are in per cent, or the codes 666
          and 777. An age group's columns end in its ages, and only children's are filled after round 30.
      - name: cdc_donor_survey
        description: One row per area and month of the blood-donor survey, in all and by age. Rates are in per cent.
      - name: cdc_quarterly_donor_survey
        description: One row per state and quarter of 2022 and 2023, with the per cent of blood donors ever infected, in all and by age.
      - name: census_ages
        description: >
          One row per region and single year of age from 0, with civilians of both sexes in July of `year`. Age 85
          stands for 85 and over.
      - name: census_county_ages
        description: One row per county and five-year band, which begins at `age`. Age 85 stands for 85 and over.
      - name: covariants_sequences
        description: >
          One row per region, two-week period and cluster. The cluster `total_sequences` counts all sequences,
          those in no cluster included.
      - name: covidcast_cases
        description: One row per region and report date of daily cases, negative on a revision. Days may be absent.
      - name: forecast_hub_admissions
        description: One row per region and week of hospital admissions, US included. Null when blank.
      - name: hub_releases
        description: >
          One row per region, stream (admissions or visits), week and release, US included. It keeps the releases
          of earlier files too. Null when blank.
      - name: nssp_visits
        description: One row per county and week, with the per cent of emergency visits. Empty without --counties.
      - name: wastewater
        description: One row per sample, from the user's table or the CDC's file. 0 is below detection, and null blank.
      - name: hhs_admissions
        description: One row per region and date of hospital admissions with confirmed COVID-19. May include US.
      - name: jhu_cases
        description: >
          One row per region and report date, with Johns Hopkins' running total of cases summed over the region's
          counties and unassigned rows. Null when one of them is blank.
      - name: jhu_deaths
        description: As jhu_cases, for deaths.
      - name: jhu_county_cases
        description: >
          One row per row of Johns Hopkins' file and week, with its running total on the file's last date in that
          week. `fips` is null unless the row is a county. Empty without --counties.
      - name: jhu_county_deaths
        description: As jhu_county_cases, for deaths, and with the row's population.
      - name: jhu_tests
        description: One row per region and report date, with two running totals of tests. Null when blank.
      - name: life_table
        description: >
          One row per single year of age from 0 of a period life table, with the probability of dying within the year
          (qx). The last age is open, and its probability is 1. One table serves every region. Empty when none was supplied.
      - name: line_lists
        description: >
          One row per region, onset date, specimen date and report date, with its number of patients. Null
          means missing. The region is US for a list that names none. A date that could not be is null too,
          and has_impossible_date marks its row.
      - name: nytimes_deaths
        description: One row per region and date, US included, of deaths recorded so far. Null when blank.
      - name: owid_vaccinations
        description: One row per region and date, US included, of people fully vaccinated so far. Null when blank.
      - name: who_reports
        description: >
          One row per place and date of the WHO's file, weekly or daily. Null when blank. A place that is no country
          has a code like WHO-XXJ. Empty without --world, as are the next three.
      - name: who_vaccinations
        description: One row per country and month, with running totals of doses and of people. Null when blank.
      - name: who_excess_deaths
        description: One row per country and month of 2020 and 2021. Empty unless the user supplies or asks for it.
      - name: serotracker_estimates
        description: One row per primary estimate. Names may repeat, and any cell may be null.
      # The user's own tables need no staging: their readers already give the warehouse's names and types.
      - name: regions
        description: One row per region that the user listed. When it has rows, no US source is loaded.
      - name: reports
        description: >
          One row per region and report date that the user supplied, as running totals. Null means not
          reported. A report covers the days since the last one, or since the region's first row.
      - name: report_weeks
        description: >
          One row per region, stream, week and release of the user's reports: shares of visits, and the counts of
          files with `as_of`, which is otherwise null.
      - name: ages
        description: One row per region and year of age that the user supplied. The last age is that and over.
      - name: scenario_hub_counts
        description: >
          One row per region, measure (deaths or admissions) and week, for all ages, US included. Null when blank,
          as a suppressed count is.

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
      - name: joint_county_draws
        description: For some of each county's weeks, how its share of its state's infections departs from the estimate's, by draw.
      - name: joint_ages
        description: One row per region, age group and week.
      - name: joint_age_draws
        description: One row per region, age group and week, with a list of its people ever infected in each draw.
      - name: joint_age_predictions
        description: One row per survey result by age, predicted without its region's surveys.
      - name: joint_streams
        description: One row per region, stream and report, with what the fit expects of it.
      - name: joint_forecasts
        description: One row per region, stream, week and quantile level.
      - name: joint_parameters
        description: One row per region and parameter that the regions share.
      - name: joint_survey_predictions
        description: One row per survey result that joint predicted.
      - name: joint_country_predictions
        description: One row per method and national survey, predicted without its country's surveys.
      - name: sir_draws
        description: One row per region, posterior draw and date. Draws with one number pair across regions.
      - name: sir_parameter_draws
        description: One row per region and posterior draw. Null where a total of regions lacks the parameter.
      - name: bias_analysis_days
        description: One row per region or total, and date.
      - name: bias_analysis_split
        description: One row per region or total.
      - name: bias_analysis_scenarios
        description: One row per region or total, and scenario.
      - name: bias_analysis_priors
        description: One row per region or total, parameter and bin.
      - name: deconvolution_days
        description: One row per region or total, and date.
      - name: deconvolution_ratios
        description: One row per region and date.
      - name: deconvolution_seroprevalence
        description: One row per region and Monday.
      - name: deconvolution_variants
        description: One row per region, date and variant.
      - name: deconvolution_eras
        description: One row per region and leading variant.
      - name: deconvolution_correlations
        description: One row per region, signal and lag.
      - name: deconvolution_hospitalisation
        description: One row per region, date and lag, since the best lag depends on the other regions.
      - name: deconvolution_parameters
        description: One row per region.
      - name: deconvolution_delays
        description: One row per region, date and delay, with its gamma and probabilities.
      - name: demographic_ifr_regions
        description: One row per region or total.
      - name: demographic_ifr_days
        description: One row per region and date, eligible or not.
      - name: demographic_ifr_ages
        description: One row per region and single year of age.
      - name: sir_projections
        description: One row per region, scenario and projected date.
      - name: sir_projection_summary
        description: One row per scenario and run. `region` is the fit it is stored with, `scenario_region` its own.
