seeds:
  - name: published_delays
    description: >
      One row per delay and date: its mean and standard deviation as Lobay, Jahja, Srivastava, Tibshirani
      and McDonald (2024) found them in CDC's restricted line list. They are Montana's, which had so few
      rows of its own that they are the nation's.
    config:
      column_types: {date: date, mean_days: double, sd_days: double}
