seeds:
  - name: variant_majorities
    description: >
      One row per country, with the first day of the first two-week period in which Delta, and Omicron, were most of
      its sequences, in the counts of CoVariants (Hodcroft, covariants.org, from GISAID). A date is given only if the
      country also has sequences from the 28 days before it, and, for Delta, if it is no earlier than India's.
    config:
      column_types: {delta_date: date, omicron_date: date}
