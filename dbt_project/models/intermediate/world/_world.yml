# All are empty without --world. Countries stay out of int_regions, so that only joint sees them.
models:
  - name: int_countries
    description: >
      One row per place of the seed `countries` or of the WHO's file, and one for WORLD, their parent. `reason` says
      why a place cannot be fitted, and is null if it can.
  - name: int_country_ages
    description: One row per country and year of age. Each group of five is spread evenly, and 100 stands for 100 and over.
  - name: int_country_counts
    description: >
      One row per place, stream (cases or deaths) and report. A report covers the `weeks` since the last one, or since
      the start of the file, and weeks after the last have no row. Those before the place's first case are zero.
      No count is negative.
  - name: int_country_vaccinations
    description: >
      One row per country and month, with the shares of its people who have had a first dose, and a whole primary
      course. Neither falls. A row of zeros marks the day before its first dose, where that is known.
  - name: int_country_excess
    description: >
      One row per country, with the WHO's expected and excess deaths from January 2020 to `end_date`, which is the
      end of 2021 unless `through_date` is earlier. `registered_share` is the share of its months that were not modelled.
  - name: int_country_variants
    description: >
      One row per country and variant (Delta or Omicron), with the day on which it became the majority: the country's
      own, or else the median of its subregion's, or else of the world's.
  - name: int_country_surveys
    description: >
      One row per primary estimate in SeroTracker. The mart world_surveys describes the columns.
      A survey is used if it is of households, blood donors, residual sera or pregnant women, and not of children or
      seniors alone; has 200 people or more; took at most 125 days; dates from April 2020 or later; and is not
      repeated by a later publication. It must measure only antibodies to the nucleocapsid, or else first doses must
      have been under 1% of the country or under 15% of its result. It is also scored if it is national and found 2%
      or more.
    data_tests:
      - one_row_per:
          arguments: {columns: [survey]}
