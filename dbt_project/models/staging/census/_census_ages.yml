sources:
  - name: raw
    tables:
      - name: census_ages
        description: >
          One row per region and single year of age from 0, with civilians of both sexes in July of `year`. Age 85
          stands for 85 and over.
      - name: census_county_ages
        description: One row per county and five-year band, which begins at `age`. Age 85 stands for 85 and over.
