# In the order in which they run. docs/cleaning.md gives the overview.
models:
  - name: int_reports_unioned
    description: >
      One row per source, region and report date up to the run's last date, with running totals as published.
      Null means not reported.

  - name: int_totals_published
    description: >
      One row per source, region, measure and date with a report, with its change as published.
      `covered_days` is how many days that change covers, where the user's file says that those before are unknown.

  - name: int_stray_dates
    description: >
      One row per source, region and date that lies far from the region's other rows.
      These are up to five rows, at either end, that a long gap cuts off and whose totals do not fit their dates. A
      veto does not keep them.

  - name: int_totals_glitched
    description: >
      One row per source, region, measure and date whose total is out of line with those around it.
      It jumps or drops and then comes back. In the last reports, it halves, or leaps by half at 20 times its usual
      pace.

  - name: int_standstills
    description: >
      One row per source, region, measure and run of zeros that is not believed, and not vetoed. Its `outcome` is
      that the series has `ended`, that a `late` report makes up for it, or that it `resumed` without doing so.
      Zeros after a decline are believed. A run of 10 days between counts, or of a week at the end, is not believed if
      the stream's own pace would have given 20 or more in the first two weeks, if another stream keeps going and
      implies 20 or more in the whole run, if another stream stops dead on the same days, or if the first week back
      makes up for it.

  - name: int_unknown_days
    description: >
      One row per source, region, measure and stretch between two reports that no count covers, because of
      `missing_days` or `false_zeros`.

  - name: int_totals_set_aside
    description: >
      One row per source, region, measure and date that counts as no report: stray, glitched or no longer
      updated, and not vetoed. Empty under the paper preset.

  - name: int_report_spans
    description: One row per source and region, with its first and last rows and the day its series starts.

  - name: int_reports_differenced
    description: >
      One row per source, region, measure and date with a sound report. `reported_count` is the change since
      the last such report. It covers `pooled_days`, and nothing covers the `unknown_days` before those.

  - name: int_first_reports
    description: >
      One row per region and measure of the user's, with its first sound report. `known_from` is the first day that it
      covers, or null if it may be a total of all earlier days.

  - name: int_reports_falls_removed
    description: >
      One row per source, region, measure and date with a report, after falling totals are mended.
      The day of a lasting fall becomes 0. Withdrawn deaths come off the latest days first, and other counts come off
      all earlier days in proportion.

  - name: int_backlogs_detected
    description: >
      One row per source, region, measure and date that looks like a backlog.
      The day exceeds 4 times the upper quartile of the 21 days around it, and exceeds that quartile by 1,000 cases,
      100 admissions or 30 deaths. Its week exceeds 1.5 times the weeks before and after, which spares weekly
      reporters. In the last 10 days it must also exceed 4 times every day of the week before.

  - name: int_backlog_runs
    description: >
      One row per source, region, measure and date with a count, in a stretch of up to five weeks that looks
      like a backlog. `usual_count` is what the weeks around it would give. Empty under the paper preset.
      The stretch lasts up to four weeks, or five for deaths, averages 3 times the weeks around it, and begins and
      ends with a step that their trend does not explain. At the end of a series only deaths are judged, by whether
      cases rose before them. The deaths that Virginia added in February 2021 are an example.

  - name: int_backlogs_flagged
    description: >
      One row per source, region, measure and date that is detected (`rule`, `run`), listed in the seed (`event`) or
      added by the user (`user`), and not vetoed.

  - name: int_reports_backlogs_spread
    description: >
      One row per source, region, measure and date with a report, after backlogs are spread. `flagged_by` is null unless
      the day's own excess was spread.
      A backlog's days take the usual count around them, and the excess goes to all earlier days in proportion.

  - name: int_reports_started
    description: >
      One row per source, region, measure and date with a count, after start dates apply.
      As in Irons and Raftery (2021), CO, GA, MD and WA start later than their first rows in `covid_tracking`, and
      their earlier counts move onto the start date.

  - name: int_repair_sizes
    description: >
      One row per source, region, measure and rule that found a fault. `size` is the count that was moved or
      withdrawn, how far out the worst total was, or what gaps are guessed to lack. Of standstills and gaps it has
      the dates of the longest, and the number of `other_stretches`.

  - name: int_reports_daily
    description: >
      One row per source, region and calendar day, with cleaned and reported counts. A new count is null on a
      day with no report; a cumulative one is carried forward, and null only before the first report.
