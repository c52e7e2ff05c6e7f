models:
  - name: antibody_surveys
    description: >-
      One row per region, survey and date of the CDC's nationwide surveys of infection-induced antibodies.
      Rounds with no rate, or a rate of zero, are left out. A state's blood-donor areas are pooled by month.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: survey
        description: >-
          Whose blood was tested: commercial (left over at commercial laboratories), donor (blood donors
          to 2021) or donor_2022 (blood donors from 2022, by quarter, which the deconvolution does not fit).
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

  - name: surveys_by_age
    description: >-
      One row per survey result of an age group, the CDC's or the user's. The groups of one survey do not overlap.
      They are what was measured; answers_by_age has the estimates.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: survey
        description: The survey's name.
      - name: kind
        description: viral (infected at the time) or antibody (infected earlier).
      - name: series
        description: The surveys that share an assay and a design, such as commercial_late, donor or the user's.
      - name: site
        description: Where in the region the sample was taken, such as a donor area. Usually the region itself.
      - name: survey_date
        description: The middle of the sampling.
      - name: age_group
        description: The ages sampled, such as 0-17 or 65+.
      - name: youngest
        description: The group's first year of age.
      - name: oldest
        description: Its last year of age, which it includes. Null for an open group.
      - name: positive_share
        description: The share of the group that is positive, from 0 to 1.
      - name: sample_size
        description: People tested or, for a fitted result that gives none, the size that its interval implies.
      - {name: positive_share_lower, description: '{{ doc("lower") }}'}
      - {name: positive_share_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: is_published
        description: True for the CDC's results, and false for the user's.
      - name: left_out_reason
        description: >-
          Why joint does not fit the result by age, though it may still be pooled into a row of marts.surveys.
          Null when nothing keeps it out, and for the CDC's results of a state that joint does not fit.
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
