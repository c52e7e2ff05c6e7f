models:
  - name: answers
    description: >-
      One row per region and week, with the figure to quote. All of a region's weeks come from one method: joint
      or, where that was not run or failed, the first in marts.methods' order of preference that has an estimate.
      A region whose fits all failed has no rows.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, week_ending]}
      - sound_estimates:
          name: answers_has_sound_estimates
          arguments:
            estimates: [people_infected, infections, cumulative_infections, undercount_factor]
            shares: [ever_infected_share, prevalence, recently_infected_share, reinfected_share]
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - name: name
        description: The region's name.
      - name: level
        description: world, nation, state or county. Null for the user's own regions.
      - name: parent
        description: The code of the region that it is part of. Null when there is none.
      - {name: week_ending, description: '{{ doc("week_ending") }}'}
      - name: as_of
        description: The day to which the running totals count, which is week_ending unless the estimates stop in mid-week.
      - {name: method, description: '{{ doc("method") }}'}
      - name: method_label
        description: The method's name in words.
      - name: people_infected
        description: People infected at least once by as_of. Where the row has a counted_from, it leaves out those first infected before that day.
      - {name: people_infected_lower, description: '{{ doc("lower") }}'}
      - {name: people_infected_upper, description: '{{ doc("upper") }}'}
      - {name: ever_infected_share, description: '{{ doc("ever_infected_share") }}'}
      - {name: ever_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: ever_infected_share_upper, description: '{{ doc("upper") }}'}
      - {name: infections, description: '{{ doc("infections") }}'}
      - {name: infections_lower, description: '{{ doc("lower") }}'}
      - {name: infections_upper, description: '{{ doc("upper") }}'}
      - {name: cumulative_infections, description: '{{ doc("cumulative_infections") }}'}
      - {name: cumulative_infections_lower, description: '{{ doc("lower") }}'}
      - {name: cumulative_infections_upper, description: '{{ doc("upper") }}'}
      - name: new_cases
        description: Cases reported in the week. Null in a week without a report, whose cases the next report may hold.
      - name: cumulative_cases
        description: >-
          Cases reported over the same days as cumulative_infections, as the method was given them. A total such as US
          sums its members, for as long as those with half its people report. Null before and after the reports.
      - {name: undercount_factor, description: '{{ doc("undercount_factor") }}'}
      - {name: undercount_factor_lower, description: '{{ doc("lower") }}'}
      - {name: undercount_factor_upper, description: '{{ doc("upper") }}'}
      - name: population
        description: People in the region, or for a total, in the regions that it covers.
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - name: fit_status
        description: ok, or warning (use with care). A failed fit never answers.
      - name: caveat
        description: What to bear in mind when quoting the row, in one line. It gives each warning, and the surveys or assumptions that the level rests on.
      - {name: counted_from, description: '{{ doc("counted_from") }}'}
      - {name: includes_reinfections, description: '{{ doc("includes_reinfections") }}'}
      - {name: is_extrapolated, description: '{{ doc("is_extrapolated") }}'}
      - {name: is_after_last_survey, description: '{{ doc("is_after_last_survey") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - name: run_id
        description: The refresh that made the estimate, as in marts.runs. Later refreshes keep it until the fit changes.
      - {name: basis, description: '{{ doc("basis") }}'}
      - {name: prevalence, description: '{{ doc("prevalence") }}'}
      - {name: prevalence_lower, description: '{{ doc("lower") }}'}
      - {name: prevalence_upper, description: '{{ doc("upper") }}'}
      - {name: chance_rising, description: '{{ doc("chance_rising") }}'}
      - name: reported_through
        description: >-
          The last week of reports that the region's fit read, in all its rows. A county gives its state's, up to its
          own last week. Null for methods other than joint.
      - name: released_on
        description: The day of the release that those reports came from. Null when their source has no releases.
      - {name: recently_infected_share, description: '{{ doc("recently_infected_share") }}'}
      - {name: recently_infected_share_lower, description: '{{ doc("lower") }}'}
      - {name: recently_infected_share_upper, description: '{{ doc("upper") }}'}
      - {name: reinfected_share, description: '{{ doc("reinfected_share") }}'}
      - {name: reinfected_share_lower, description: '{{ doc("lower") }}'}
      - {name: reinfected_share_upper, description: '{{ doc("upper") }}'}

unit_tests:
  - name: the_most_preferred_fit_that_did_not_fail_answers_for_all_of_a_regions_weeks
    model: answers
    given:
      - input: ref('infections_weekly')
        format: csv
        rows: |
          method,region,week_ending,cumulative_infections,ever_infected_share,undercount_factor,fit_status,basis_caveat,basis
          joint,OH,2021-01-02,300,0.25,,ok,It has surveys.,own surveys
          joint,OH,2021-01-09,400,0.5,,ok,,
          sir,OH,2021-01-16,900,0.9,9,ok,,
          joint,IN,2021-01-02,1,0.001,1,failed,,
          sir,IN,2021-01-02,500,0.5,4,warning,It has no survey. Mind sir.,assumptions
      - input: ref('int_surveys_left_out')
        format: csv
        rows: |
          region,reason,is_published,is_expected,is_for_every_method
          IN,vaccines could explain its antibodies,false,false,true
          IN,its region is a total of others,false,false,false
          OH,it is marked for comparison only,false,true,true
      - input: ref('int_surveys_listed')
        rows: [{region: OH, follows_vaccination: true}, {region: IN, follows_vaccination: false}]
      - input: ref('fit_checks')
        rows:
          - {method: sir, region: IN, passed: false, detail: It has no survey. Give one.}
          - {method: sir, region: IN, passed: false, detail: Its deaths stop. Look.}
          - {method: sir, region: IN, passed: true, detail: It is fine.}
      - input: ref('infections_daily')
        rows: [{method: sir, region: IN, date: 2020-12-29, cumulative_infections: 500}]
      - input: ref('region_summary')
        format: csv
        rows: |
          method,region,population,fit_status
          joint,OH,1000,ok
          sir,OH,1000,ok
          joint,IN,1000,failed
          sir,IN,1000,warning
      - input: ref('int_fits')
        format: csv
        rows: |
          method,region,run_id,fit_status,fit_reason
          joint,OH,2,ok,
          sir,IN,1,warning,It is 1.7 times the survey. It has no survey. Give one. Its deaths stop. Look.
      - input: ref('methods')
        rows: [{method: joint, preference: 1, caveat: Mind joint.}, {method: sir, preference: 2, caveat: Mind sir.}]
      - input: ref('regions')
        rows: [{region: OH}, {region: IN}]
      - {input: ref('int_last_reports'), rows: []}
      - input: ref('int_cases_to_date')
        rows: [{region: OH, week_ending: 2021-01-02, cumulative_cases: 100}]
    expect:
      format: csv
      rows: |
        region,as_of,method,people_infected,cumulative_cases,undercount_factor,caveat
        IN,2020-12-29,sir,500,125,4,Use with care. It is 1.7 times the survey. Its deaths stop. It has no survey. Mind sir. One of its survey results is left out (vaccines could explain its antibodies).
        OH,2021-01-02,joint,250,100,3,"It has surveys. Some of its surveys follow vaccination and name no antibody_target; if vaccines give that antibody, it is too high."
        OH,2021-01-09,joint,500,,,Mind joint.

  - name: a_total_of_cases_sums_its_members_until_most_people_are_left_out
    model: int_cases_to_date
    given:
      - {input: ref('int_countries'), rows: []}
      - {input: ref('int_fitted_countries'), rows: []}
      - {input: ref('int_country_counts'), rows: []}
      - {input: "source('estimates', 'weekly')", rows: []}
      - input: ref('int_joint_counts')
        format: csv
        rows: |
          region,stream,week_ending,weeks,count
          OH,cases,2021-01-09,2,20
          OH,deaths,2021-01-09,1,7
          VT,cases,2021-01-09,1,1
          VT,cases,2021-01-16,1,2
      - {input: ref('int_county_reports'), rows: []}
      - {input: ref('int_county_counts'), rows: []}
      - input: ref('int_fits')
        rows: [{method: joint, region: OH, fit_status: ok}, {method: joint, region: VT, fit_status: ok}]
      - input: ref('int_regions')
        rows: [{region: OH, parent: US, population: 900}, {region: VT, parent: US, population: 100}]
    expect:
      format: csv
      rows: |
        region,week_ending,cumulative_cases
        OH,2021-01-02,10
        OH,2021-01-09,20
        VT,2021-01-09,1
        VT,2021-01-16,3
        US,2021-01-02,10
        US,2021-01-09,21

  - name: a_total_of_cases_stands_through_weeks_without_a_report
    model: int_cases_to_date
    given:
      - {input: ref('int_countries'), rows: []}
      - {input: ref('int_fitted_countries'), rows: []}
      - {input: ref('int_country_counts'), rows: []}
      - {input: "source('estimates', 'weekly')", rows: []}
      - {input: ref('int_joint_counts'), rows: []}
      - input: ref('int_county_reports')
        format: csv
        rows: |
          region,stream,week_ending,cumulative_count
          48201,cases,2021-06-05,7
          48201,cases,2021-06-26,10
      - input: ref('int_county_counts')
        rows: [{region: '48201', stream: cases, week_ending: 2021-06-26}]
      - input: ref('int_fits')
        rows: [{method: joint, region: '48201', fit_status: ok}]
      - {input: ref('int_regions'), rows: []}
    expect:
      format: csv
      rows: |
        week_ending,cumulative_cases,is_reported
        2021-06-05,7,true
        2021-06-12,7,false
        2021-06-19,7,false
        2021-06-26,10,true

  - name: cases_add_up_through_every_level_and_a_countys_end_with_its_reports
    model: int_cases_to_date
    given:
      - {input: ref('int_countries'), rows: []}
      - {input: ref('int_fitted_countries'), rows: []}
      - {input: ref('int_country_counts'), rows: []}
      - {input: "source('estimates', 'weekly')", rows: []}
      - input: ref('int_joint_counts')
        format: csv
        rows: |
          region,stream,week_ending,weeks,count
          a,cases,2021-01-09,1,1
          P,cases,2021-01-09,1,500
          Q,cases,2021-01-09,1,20
      - input: ref('int_county_reports')
        format: csv
        rows: |
          region,stream,week_ending,cumulative_count
          39049,cases,2021-01-09,7
          39049,cases,2021-01-16,7
      - input: ref('int_county_counts')
        rows: [{region: '39049', stream: cases, week_ending: 2021-01-09}]
      - input: ref('int_fits')
        format: csv
        rows: |
          method,region,fit_status
          joint,a,ok
          joint,P,ok
          joint,Q,ok
          joint,39049,ok
      - input: ref('int_regions')
        format: csv
        rows: |
          region,parent,population
          a,P,10
          P,W,10
          Q,W,10
    expect:
      format: csv
      rows: |
        region,cumulative_cases
        a,1
        P,1
        Q,20
        W,21
        39049,7

  # The US is the sum of its states, whatever the WHO has. India's estimates end a week before its reports.
  - name: the_worlds_cases_are_those_of_its_countries_while_they_have_estimates
    model: int_cases_to_date
    given:
      - input: ref('int_countries')
        rows: [{region: WORLD}, {region: US, parent: WORLD}, {region: IND, parent: WORLD}, {region: PRK, parent: WORLD}]
      - {input: ref('int_fitted_countries'), rows: [{region: WORLD}, {region: IND}]}
      - input: ref('int_country_counts')
        format: csv
        rows: |
          region,stream,week_ending,weeks,count
          IND,cases,2021-01-09,2,20
          IND,cases,2021-01-16,1,300
          US,cases,2021-01-09,1,4000
          PRK,cases,2021-01-09,1,50000
      - input: source('estimates', 'weekly')
        format: csv
        rows: |
          method,quantity,region,week_ending
          joint,infections,IND,2021-01-09
          joint,infections,US,2021-01-16
      - input: ref('int_joint_counts')
        rows: [{region: OH, stream: cases, week_ending: 2021-01-16, weeks: 2, count: 2}]
      - {input: ref('int_county_reports'), rows: []}
      - {input: ref('int_county_counts'), rows: []}
      - {input: ref('int_fits'), rows: [{method: joint, region: OH, fit_status: ok}]}
      - {input: ref('int_regions'), rows: [{region: OH, parent: US, population: 900}]}
    expect:
      format: csv
      rows: |
        region,week_ending,cumulative_cases
        OH,2021-01-09,1
        OH,2021-01-16,2
        US,2021-01-09,1
        US,2021-01-16,2
        IND,2021-01-09,20
        IND,2021-01-16,320
        WORLD,2021-01-09,21
        WORLD,2021-01-16,22

  - name: the_data_end_with_the_fits_last_report_and_the_newest_release_that_ends_there
    model: int_last_reports
    given:
      - input: source('estimates', 'joint_streams')
        format: csv
        rows: |
          region,week_ending
          OH,2026-01-03
          OH,2026-01-10
          US,2026-01-10
      - input: source('estimates', 'weekly')
        format: csv
        rows: |
          method,quantity,region,week_ending
          joint,infections,OH,2026-01-17
          joint,infections,US,2026-01-17
          joint,infections,39001,2023-03-04
      - input: ref('int_joint_releases')
        format: csv
        rows: |
          region,week_ending,as_of
          OH,2026-01-10,2026-01-14
          OH,2026-01-10,2026-01-21
          OH,2026-01-17,2026-01-21
      - {input: ref('int_regions'), rows: [{region: OH, parent: US}]}
      - input: ref('regions')
        rows: [{region: US}, {region: OH, parent: US}, {region: '39001', parent: OH, level: county}]
    expect:
      format: csv
      rows: |
        region,reported_through,released_on
        OH,2026-01-10,2026-01-14
        US,2026-01-10,2026-01-14
        39001,2023-03-04,
