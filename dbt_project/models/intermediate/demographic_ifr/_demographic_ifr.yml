models:
  - name: int_demographic_reports
    description: >
      One row per region and report date with a known death toll: the running totals, uncleaned, that the
      demographic IFR method reads. Cases are null when unknown.
