seeds:
  - name: validation_serosurveys
    description: >
      One row per antibody survey of a state that Sánchez-Romero et al. (2021) compare with and that
      published_surveys lacks, each with its citation. Bounds are 95%. Not applied to simulated data.
    config:
      column_types:
        region: varchar
        survey: varchar
        end_date: date
        positive_share: double
        positive_share_lower: double
        positive_share_upper: double
        citation: varchar
