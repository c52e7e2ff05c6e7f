models:
  - name: antibody_surveys
    description: >-
      One row per region, survey and date of the CDC's two nationwide surveys of infection-induced antibodies.
      Rounds with no rate, or a rate of zero, are left out. A state's blood-donor areas are pooled by month.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: survey
        description: >-
          Whose blood was tested: commercial (left over at commercial laboratories) or donor (blood donors).
      - name: date
        description: The middle of the collection period, or the median day of donation.
      - name: sample_size
        description: Specimens tested.
      - name: positive_share
        description: Share of people with antibodies, from 0 to 1. Pooled areas are weighted by their specimens.
      - name: positive_share_lower
        description: Lower end of the published interval; pooled areas' margins add in quadrature. Null if unknown.
      - name: positive_share_upper
        description: Upper end of the published interval; pooled areas' margins add in quadrature. Null if unknown.
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: admissions_daily
    description: >-
      One row per region and day with a count of hospital admissions. US is the publisher's own total, where the
      file has one, so leave it out of sums. Few hospitals reported before late July 2020.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: date, description: '{{ doc("date") }}'}
      - name: admissions
        description: Adults and children admitted to hospital with confirmed COVID-19.
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
