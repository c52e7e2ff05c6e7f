models:
  - name: int_own_results
    description: The user's rows, with the `youngest` and `oldest` years of each age group. 120 ends an open group.

  - name: int_own_surveys
    description: >
      One row per region, survey and kind of test of the user's. Where it has no result for all ages, its groups are
      pooled. If they leave a gap or omit many adults it `is_of_some_ages`, and must not stand for the population.
      Groups stand for the population if they run without a gap from 20 or younger to 79 or older, and for adults if
      they begin at 10 or later. They are weighted by the region's people, or by sample size if its ages are unknown.

  - name: int_built_in_surveys
    description: >
      One row per built-in small survey and kind of test, and none for simulated data or the user's own regions.
      `is_repeated` says that one of the user's is the same survey, and `is_kept` that it is neither repeated nor
      replaced by theirs. `is_joint_only` marks those of `validation_serosurveys`.
      It is the same if the region and kind match, the dates overlap, and it has the same last day, name or size, or
      0.9 to 1.1 times the result. Surveys of only some ages replace none.

  - name: int_surveys_listed
    description: >
      One row per region, survey and kind of test in `marts.surveys`, or that `is_of_some_ages`. `is_published` is false for the user's own.
      `follows_vaccination` marks an antibody survey taken when enough people may have been vaccinated to matter,
      and `could_be_from_vaccines` those of them that measure an antibody which vaccines give.
      A survey follows vaccination if it ends on or after 22 December 2020, two weeks after the first mass
      vaccination, unless `owid` shows that first doses were under 1% of the population or under 15% of its result. We
      chose these limits while looking at real national surveys.

  - name: int_surveys
    description: >
      One row per region, survey and kind of test that a method may fit, be checked against or be scored on.
      No flag is null. `survey_date` is the middle of the sampling.

  - name: int_age_results
    description: >
      One row per result of an age group, the CDC's or the user's. `reason` says why joint does not fit it by age,
      and `is_usable` that it may be fitted or scored.
      From 22 December 2020, an antibody that vaccines give is left out however few doses the region had.

  - name: int_age_surveys
    description: >
      One row per usable antibody result of an age group, from `youngest` to `oldest` years; 120 ends an open group. The groups
      of one series, region, site and date do not overlap, and that is their key in `int_joint_surveys`.
    data_tests:
      - one_row_per:
          arguments: {columns: [series, region, site, survey_date, youngest]}

  - name: int_surveys_left_out
    description: >
      One row per region, survey and kind of test, the user's or a built-in small one, that joint does not fit as a whole.
      `reason` is a clause that can follow "because". `is_for_every_method` says that no other method fits it either.
      `is_expected` says of the user's that leaving it out is what they asked for, or loses nothing.
      A region needs three weekly reports above zero, and a survey's middle must lie from five weeks before the first
      report of any region to three weeks after the last.

  - name: int_reported_shares
    description: One row per region and date, with cleaned cumulative cases per head, from which the baselines are made.

  - name: int_yardsticks
    description: >
      One row per yardstick and antibody survey result. A result stands under its `family` (commercial, donor,
      donor_2022, fitted_surveys or small_surveys), which says who fits it, and again under its series. `parts`
      lists the rows of `int_joint_surveys` that it is made of: several where a state's donor areas are pooled.
      A country's national survey has the family countries, and stands under that and under its income group.
