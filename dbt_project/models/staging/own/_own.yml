# The user's own tables need no staging: their readers already give the warehouse's names and types.
sources:
  - name: raw
    tables:
      - name: regions
        description: One row per region that the user listed. When it has rows, no US source is loaded.
      - name: reports
        description: >
          One row per region and report date that the user supplied, as running totals. Null means not
          reported. A report covers the days since the last one, or since the region's first row.
      - name: ages
        description: One row per region and year of age that the user supplied. The last age is that and over.
