# In the order in which they run. docs/cleaning.md states the rules.
models:
  - name: int_reports_unioned
    description: >
      One row per source, region and report date up to the run's last date, with running totals as published.
      Null means not reported.

  - name: int_report_spans
    description: One row per source and region, with its first and last rows and the day its series starts.

  - name: int_reports_differenced
    description: >
      One row per source, region, measure and date with a report. `reported_count` is the change since the
      last report, which was `pooled_days` before.

  - name: int_reports_falls_removed
    description: One row per source, region, measure and date with a report, after rules 1 and 2.

  - name: int_backlogs_detected
    description: One row per source, region, measure and date that looks like a backlog.

  - name: int_backlogs_flagged
    description: >
      One row per source, region, measure and date that is detected (`rule`), listed in the seed (`event`) or
      added by the user (`user`), and not vetoed.

  - name: int_reports_backlogs_spread
    description: >
      One row per source, region, measure and date with a report, after rule 3. `flagged_by` is null unless
      the day's own excess was spread.

  - name: int_reports_started
    description: One row per source, region, measure and date with a count, after rule 4.

  - name: int_reports_daily
    description: >
      One row per source, region and calendar day, with cleaned and reported counts. A new count is null on a
      day with no report; a cumulative one is carried forward, and null only before the first report.
