models:
  - name: stg_line_lists__pairs
    description: >
      One row per delay, region, pair of dates and side of the through date. Each patient counts once under
      each delay. Null means missing.
