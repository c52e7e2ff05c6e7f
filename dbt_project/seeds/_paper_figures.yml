seeds:
  - name: paper_figures
    description: >-
      One row per headline figure of the four papers, with its citation and what a run needs to be compared with
      it: the last day fitted, whether the preset matters, the last day of the COVID Tracking release used, and
      the regions that its total leaves out.
    config:
      column_types:
        date: date
        published: double
        published_lower: double
        published_upper: double
        published_interval_level: double
        fitted_through: date
        needs_paper_preset: boolean
        tracking_release: date
