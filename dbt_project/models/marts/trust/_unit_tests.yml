unit_tests:
  - name: a_survey_is_paired_with_the_estimates_of_14_days_before
    model: scorecard_pairs
    given:
      - input: ref('int_yardsticks')
        format: csv
        rows: |
          yardstick,family,region,site,survey,survey_date,positive_share
          donor,donor,OH,OH,donor,2020-07-15,0.25
          fitted_surveys,fitted_surveys,OH,OH,random,2020-07-15,0.5
          small_surveys,small_surveys,OH,OH,nobody,2020-07-15,0
          small_surveys,small_surveys,NY,NY,shoppers,2020-07-15,0.125
          countries,countries,OH,national,national,2020-07-15,0.25
      - {input: ref('survey_predictions'), rows: []}
      - input: ref('infections_daily')
        format: csv
        rows: |
          method,region,date,ever_infected_share,ever_infected_share_lower,ever_infected_share_upper,fit_status
          sir,OH,2020-07-01,0.375,0.3,0.5,ok
          sir,OH,2020-07-04,0.4,0.3,0.5,ok
          sir,OH,2020-07-15,0.9,0.8,1,ok
          sir,NY,2020-07-01,0.25,0.2,0.3,warning
          deconvolution,OH,2020-07-01,0.25,0.2,0.3,ok
          bias_analysis,OH,2020-07-01,0.25,0.2,0.3,failed
          joint,OH,2020-07-01,0.25,0.2,0.3,ok
      - input: ref('int_reported_shares')
        rows: [{region: OH, date: 2020-07-01, reported_share: 0.0625}]
      - input: ref('stg_run__settings')
        rows: [{is_simulated: false, has_own_regions: false}]
    expect:
      format: csv
      rows: |
        method,yardstick,is_held_out,relative_error,baseline_relative_error,is_covered
        sir,donor,true,0.5,-0.5,false
        sir,fitted_surveys,false,-0.25,-0.75,true
        sir,small_surveys,true,1,,false
        deconvolution,donor,false,0,-0.5,true
        deconvolution,fitted_surveys,true,-0.5,-0.75,false
        reported_cases,donor,true,-0.75,-0.5,
        reported_cases,fitted_surveys,true,-0.875,-0.75,
        twice_reported_cases,donor,true,-0.5,-0.5,
        twice_reported_cases,fitted_surveys,true,-0.75,-0.75,

  # Ohio's two areas pool to (3 x 0.25 + 0.5) / 4 = 0.3125. One of Utah's was not held out.
  - name: joint_is_scored_on_held_out_predictions_alone
    model: scorecard_pairs
    given:
      - input: ref('int_yardsticks')
        format: sql
        rows: |
          select
              yardstick, 'donor' as family, region, site, 'donor' as survey, date '2020-07-15' as survey_date,
              0.25::double as positive_share, null::double as positive_share_lower,
              null::double as positive_share_upper,
              [
                  {'series': 'donor', 'site': area, 'survey_date': date '2020-07-15', 'weight': 5 - 2 * n}
                  for area, n in areas
              ] as parts
          from (
              values
                  ('donor', 'OH', 'OH', ['OH-1', 'OH-2']),
                  ('donor', 'UT', 'UT', ['UT-1', 'UT-2']),
                  ('donor_areas', 'OH', 'OH-2', ['OH-2']),
                  ('donor_areas', 'UT', 'UT-2', ['UT-2'])
          ) as results (yardstick, region, site, areas)
      - input: ref('survey_predictions')
        format: csv
        rows: |
          method,series,region,site,survey_date,predicted_share,predicted_share_lower,predicted_share_upper,is_held_out
          joint,donor,OH,OH-1,2020-07-15,0.25,0.2,0.3,true
          joint,donor,OH,OH-2,2020-07-15,0.5,0.2,0.6,true
          joint,donor,UT,UT-1,2020-07-15,0.25,0.2,0.3,true
          joint,donor,UT,UT-2,2020-07-15,0.25,0.2,0.3,false
          scaled_cases,donor,OH,OH-2,2020-07-15,0.125,,,true
      - {input: ref('infections_daily'), rows: []}
      - {input: ref('int_reported_shares'), rows: []}
      - {input: "ref('stg_run__settings')", rows: [{is_simulated: false}]}
    expect:
      format: csv
      rows: |
        method,yardstick,site,relative_error,scaled_cases_relative_error,is_covered
        joint,donor,OH,0.25,,
        joint,donor_areas,OH-2,1,-0.5,true
        scaled_cases,donor_areas,OH-2,-0.5,-0.5,

  # The ratios of survey to cases are 2, 4 and 8, and Texas's is not to be fitted.
  - name: scaled_cases_uses_other_regions_of_the_same_series_and_quarter
    model: survey_predictions
    given:
      - input: ref('int_joint_surveys')
        format: csv
        rows: |
          series,region,site,kind,survey_date,positive_share,is_fitted
          donor,IN,IN,antibody,2020-07-15,0.125,true
          donor,OH,OH,antibody,2020-07-15,0.25,true
          donor,TX,TX,antibody,2020-07-15,0.5,false
          donor,OH,OH,antibody,2020-10-15,0.9,true
          other,OH,OH,antibody,2020-07-15,0.9,true
      - input: ref('int_reported_shares')
        format: sql
        rows: |
          select region, date, 0.0625::double as reported_share
          from unnest(['IN', 'OH', 'TX']) as a (region), unnest([date '2020-07-01', date '2020-10-01']) as b (date)
      - {input: ref('int_regions'), rows: [{region: IN}, {region: OH}, {region: TX}]}
      - {input: "source('estimates', 'joint_survey_predictions')", rows: []}
      - {input: "source('estimates', 'joint_country_predictions')", rows: []}
      - {input: ref('int_country_surveys'), rows: []}
      - {input: ref('int_fitted_countries'), rows: []}
      - {input: ref('int_fits'), rows: []}
      - {input: "ref('stg_run__settings')", rows: [{has_own_regions: true}]}
    expect:
      rows:
        - {region: IN, predicted_share: 0.25}
        - {region: OH, predicted_share: 0.125}
        - {region: TX, predicted_share: 0.1875}

  # The estimates rank 1.5, 1.5, 3, 4 and the surveys 1, 2, 3.5, 3.5: a correlation of 4 / 4.5.
  - name: scores_are_medians_and_ties_share_a_rank
    model: scorecard_by_quarter
    given:
      - input: ref('scorecard_pairs')
        format: csv
        rows: |
          method,yardstick,survey_date,predicted_share,positive_share,relative_error,is_covered
          sir,donor,2020-07-01,0.125,0.125,0,true
          sir,donor,2020-08-01,0.125,0.25,-0.5,false
          sir,donor,2020-09-01,0.1875,0.5,-0.625,false
          sir,donor,2020-09-30,0.625,0.5,0.25,false
          sir,donor,2020-10-01,0.5,0.25,1,true
    expect:
      format: csv
      rows: |
        quarter_start,observations,median_abs_error,bias,rank_correlation,coverage
        2020-07-01,4,0.375,-0.25,0.888888889,0.25
        2020-10-01,1,1,1,,1

  # The countries' medians are 2, 4 and 8 times, though most results miss by 8 times.
  - name: the_fold_error_counts_each_region_once_and_half_as_double
    model: scorecard
    given:
      - input: ref('scorecard_pairs')
        format: csv
        rows: |
          method,yardstick,region,predicted_share,positive_share
          joint,countries,IND,0.25,0.5
          joint,countries,KEN,0.125,0.5
          joint,countries,FRA,0.5,0.0625
          joint,countries,FRA,0.5,0.0625
          joint,countries,FRA,0,0.0625
      - {input: ref('scorecard_matchups'), rows: []}
    expect:
      rows: [{regions: 3, fold_error: 4}]

  # Each region has two results. a is closer than b in 6 regions of 6 (p = 0.03). It is closer than c in 5 of 5,
  # which could be chance (p = 0.06).
  - name: methods_meet_only_on_shared_held_out_results
    model: scorecard_matchups
    given:
      - input: ref('scorecard_pairs')
        format: sql
        rows: |
          select
              method, 'donor' as yardstick, (day // 2)::varchar as region, 'A' as site, 'donor' as survey,
              date '2020-07-01' + day as survey_date, relative_error::double as relative_error, is_held_out,
              counted_from, false as is_simulated, 1 as predicted_share, 1 as positive_share
          from (
              values
                  ('a', 0, 12, 0.125, true, null),
                  ('a', 12, 30, 0.875, true, null),
                  ('b', 0, 12, -0.25, true, null),
                  ('c', 0, 8, 0.25, true, null),
                  ('c', 8, 10, 0.1875, true, null),
                  ('too_few', 0, 9, 0, true, null),
                  ('fitted', 0, 20, 0, false, null),
                  ('starts_late', 0, 20, 0, true, date '2020-06-01')
          ) as spans (method, first_day, end_day, relative_error, is_held_out, counted_from)
          inner join (select range::integer as day from range(30)) on day >= first_day and day < end_day
    expect:
      format: csv
      rows: |
        method,rival,observations,median_abs_error,rival_median_abs_error,regions_closer,regions_further,outcome
        a,b,12,0.125,0.25,6,0,win
        b,a,12,0.25,0.125,0,6,loss
        a,c,10,0.125,0.25,5,0,draw
        c,a,10,0.25,0.125,0,5,draw
        b,c,10,0.25,0.25,0,1,draw
        c,b,10,0.25,0.25,1,0,draw

  - name: rank_follows_matchups_and_not_overall_errors
    model: scorecard
    given:
      - input: ref('scorecard_pairs')
        format: csv
        rows: |
          method,yardstick,relative_error,is_held_out,counted_from
          a,donor,0.5,true,
          b,donor,0.25,true,
          too_few,donor,0,true,
          fitted,donor,0,false,
          starts_late,donor,0,true,2020-06-01
      - input: ref('scorecard_matchups')
        format: csv
        rows: |
          method,rival,yardstick,outcome
          a,b,donor,win
          b,a,donor,loss
    expect:
      format: csv
      rows: |
        method,rank,unranked_reason
        a,1,
        b,2,
        too_few,,Shares fewer than 10 survey results with any rival.
        fitted,,Fitted to these surveys.
        starts_late,,Leaves out infections before 2020-06-01.

  - name: methods_disagree_only_on_what_they_measure_alike
    model: method_disagreement
    given:
      - input: ref('infections_daily')
        format: csv
        rows: |
          method,region,date,ever_infected_share,ever_infected_share_lower,ever_infected_share_upper,counted_from,fit_status
          sir,OH,2020-07-04,0.125,0.1,0.2,,ok
          demographic_ifr,OH,2020-07-04,0.5,0.3,0.6,,warning
          deconvolution,OH,2020-07-04,0.01,0,0.02,2020-06-01,ok
          sir,OH,2020-07-03,0.125,0.1,0.2,,ok
          demographic_ifr,OH,2020-07-03,0.5,0.3,0.6,,ok
      - input: ref('infections_weekly')
        format: csv
        rows: |
          method,region,week_ending,days,infections,infections_lower,infections_upper,fit_status
          sir,OH,2020-07-04,7,100,50,150,ok
          deconvolution,OH,2020-07-04,7,400,200,600,ok
          bias_analysis,OH,2020-07-04,7,900,800,1000,ok
          sir,OH,2020-07-11,1,10,5,15,ok
          deconvolution,OH,2020-07-11,7,400,200,600,ok
      - input: ref('region_summary')
        rows:
          - {method: sir, region: OH, population: 100000}
          - {method: bias_analysis, region: OH, population: 100000}
          - {method: deconvolution, region: OH, population: 200000}
    expect:
      format: csv
      rows: |
        week_ending,quantity,lowest_method,highest_method,ratio,intervals_overlap,fit_status
        2020-07-04,ever_infected_share,sir,demographic_ifr,4,false,warning
        2020-07-04,infections_per_100k,sir,deconvolution,2,true,ok

  - name: a_published_figure_is_comparable_only_with_a_run_like_the_papers
    model: published_figures
    given:
      - input: ref('paper_figures')
        format: csv
        rows: |
          method,region,quantity,published,fitted_through,needs_paper_preset,tracking_release
          sir,IN,ifr,0.25,2021-03-07,false,2021-03-07
          sir,OH,ifr,0.25,2021-01-06,false,2021-03-07
          sir,CT,ifr,0.25,2021-03-07,true,2021-03-07
          sir,NY,ifr,0.25,2021-03-07,false,2021-01-19
          sir,TX,ifr,0.25,2021-03-07,false,2021-03-07
      - input: ref('region_summary')
        format: csv
        rows: |
          method,region,as_of,ifr
          sir,IN,2021-03-07,0.375
          sir,OH,2021-03-07,0.25
          sir,CT,2021-03-07,0.25
          sir,NY,2021-03-07,0.25
      - input: ref('fit_diagnostics')
        format: csv
        rows: |
          method,region,status,run_id
          sir,IN,ok,1
          sir,OH,ok,1
          sir,CT,ok,1
          sir,NY,ok,1
      - input: source('meta', 'runs')
        rows: [{run_id: 1, preset: default}, {run_id: 2, preset: paper}]
      - input: ref('stg_covid_tracking__reports')
        rows: [{report_date: 2021-03-07}]
      - input: ref('stg_run__settings')
        rows: [{is_simulated: false, has_own_regions: false}]
      - {input: ref('infections_daily'), rows: []}
      - {input: ref('bias_summary'), rows: []}
      - {input: ref('lag_correlations'), rows: []}
      - {input: ref('demographic_estimates'), rows: []}
    expect:
      format: csv
      rows: |
        region,relative_difference,is_comparable,incomparable_reason
        IN,0.5,true,
        OH,0,false,"Fitted through 2021-03-07, not 2021-01-06."
        CT,0,false,Not run with --preset paper.
        NY,0,false,"The tracking file ends on 2021-03-07, not 2021-01-19."
        TX,,false,This method was not fitted for this region.
