models:
  - name: reports_daily
    description: >-
      One row per source, region and calendar day of report, from the region's first row to its last, with
      each cleaned count beside the reported one. Null is unknown, not zero, and the next count covers it unless
      data_repairs names a gap. That mart explains every difference.
    columns:
      - {name: source, description: '{{ doc("source") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - {name: new_cases, description: '{{ doc("new_cases") }}'}
      - {name: reported_new_cases, description: '{{ doc("reported_new_cases") }}'}
      - {name: new_deaths, description: '{{ doc("new_deaths") }}'}
      - {name: reported_new_deaths, description: '{{ doc("reported_new_deaths") }}'}
      - {name: new_tests, description: '{{ doc("new_tests") }}'}
      - {name: reported_new_tests, description: '{{ doc("reported_new_tests") }}'}
      - {name: cumulative_cases, description: '{{ doc("cumulative_cases") }}'}
      - {name: cumulative_deaths, description: '{{ doc("cumulative_deaths") }}'}
      - {name: cumulative_tests, description: '{{ doc("cumulative_tests") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: new_admissions, description: 'Hospital admissions in your own reports, after cleaning.'}
      - {name: reported_new_admissions, description: 'The change in the total of admissions, as reported.'}
      - {name: cumulative_admissions, description: 'Cleaned admissions to date.'}

  - name: reports_weekly
    description: >-
      One row per source, region and week, with every stream that joint reads. Sources overlap, but each of the columns
      named joint_ is filled in only one row of a region's week, so those can be summed over sources. Releases are the
      newest, or those of --as-of. Counties are left out. A count is null when the week has no report of it, and a
      total when its source gives none. The source who has the countries' cases and deaths, by week alone: its weeks end a day later, on
      Sunday, and a report after weeks without one takes them in.
    data_tests:
      - one_row_per:
          arguments: {columns: [source, region, week_ending]}
    columns:
      - {name: source, description: '{{ doc("source") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - {name: week_ending, description: '{{ doc("week_ending") }}'}
      - {name: days, description: '{{ doc("days") }}'}
      - {name: new_cases, description: '{{ doc("new_cases") }}'}
      - {name: reported_new_cases, description: '{{ doc("reported_new_cases") }}'}
      - {name: new_deaths, description: '{{ doc("new_deaths") }}'}
      - {name: reported_new_deaths, description: '{{ doc("reported_new_deaths") }}'}
      - {name: new_tests, description: '{{ doc("new_tests") }}'}
      - {name: reported_new_tests, description: '{{ doc("reported_new_tests") }}'}
      - {name: cumulative_cases, description: '{{ doc("cumulative_cases") }}'}
      - {name: cumulative_deaths, description: '{{ doc("cumulative_deaths") }}'}
      - {name: cumulative_tests, description: '{{ doc("cumulative_tests") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: new_admissions, description: 'Hospital admissions after cleaning. Null if data_repairs sets the week aside at step 5.'}
      - {name: reported_new_admissions, description: 'Admissions as reported, or the change in their total.'}
      - {name: cumulative_admissions, description: 'Cleaned admissions to date, in your own reports.'}
      - {name: visit_share, description: 'The share of emergency visits that were for COVID-19, from 0 to 1.'}
      - name: joint_cases
        description: >-
          The cases that joint read from this source, which are `reported` in joint_streams. Null if it took the week
          from another source or from none, or has not estimated the region.
          It includes any weeks without a report just before. It can differ from
          new_cases, as when a total of a Sunday counts towards the week that has just ended.
      - {name: joint_deaths, description: 'As joint_cases, for deaths.'}
      - {name: joint_tests, description: 'The tests that joint read from this source, as a median of five weeks.'}
      - name: joint_admissions
        description: As joint_cases, for admissions. Where one source takes over from another, it may be scaled to make no step.
      - {name: joint_visit_share, description: 'As joint_cases, for the share of emergency visits.'}
      - name: joint_wastewater
        description: The index of concentration that joint made from the region's samples of sewage. Its median is 1.
      - name: joint_others
        description: As joint_cases, for any other stream in `streams`, by its name, as in joint_others['calls'].

  - name: data_repairs
    description: >-
      One row per source, region, date, measure and cleaning rule that changed the count. Filter on is_cause
      for the days that were at fault. From step 5, a row is about the week that ends on its date.
    columns:
      - {name: source, description: '{{ doc("source") }}'}
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - name: measure
        description: >-
          The count that changed: one of those in `streams`, or tests.
      - name: step
        description: >-
          The order in which the rules apply, from 0 for rows that are set aside. Each starts from the result of the one before.
          Steps 0 to 3 give reports_daily, and the later ones give what the methods read.
      - name: rule
        description: >-
          The rule that made the change: stray_date, bad_total, zero_total or not_updated, which set a report
          aside, or missing_days, falling_total, backlog or start_date. For publishers' admissions and weekly deaths: spike, dropout,
          few_hospitals, part_week, still_arriving, other_source, joined or wrong_level. For your own admissions: opening_total.
          For the newest weeks of any count: looks_incomplete.
      - name: is_cause
        description: True for a day that caused a repair, false for a day that only absorbed another day's.
      - name: value_before
        description: >-
          The count before this rule. Null for a start date that had no report of its own, and for missing_days.
      - name: value_after
        description: >-
          The count after this rule, which for other_source is that source's. Null for a week left out, and
          for missing_days.
      - name: reason
        description: What was done and why, in plain words.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: source_comparisons
    description: >-
      One row per region, stream, week and pair of publishers that both have a usable count of it. Filter on
      is_disputed for the weeks in which they disagree.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, stream, week_ending, source, other_source]}
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: stream
        description: >-
          cases, admissions or deaths. scenario_hub's deaths are by date of death and the others' by date of report,
          so they often differ.
      - {name: week_ending, description: '{{ doc("week_ending") }}'}
      - name: source
        description: The one of the two that joint takes when nothing speaks against it.
      - name: other_source
        description: The other one.
      - name: count
        description: The week's count in source, after cleaning.
      - name: other_count
        description: The week's count in other_source, after cleaning.
      - name: ratio
        description: count over other_count. Null when that is 0.
      - name: is_disputed
        description: True in a stretch in which they differ by more than a fifth, and by more than chance.
      - name: implied_count
        description: >-
          The admissions that the region's cases and deaths imply. Null where it has neither, and for other streams.
      - name: sound_source
        description: >-
          In a dispute over admissions, the source that has been nearer to implied_count. Otherwise null, as it is
          when there is nothing to judge by.
      - name: used_source
        description: The source that joint reads for this week, which may be a third. Null if it reads none.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
