models:
  - name: stg_cdc_serology__rates
    description: >
      One row per survey, area, round and age group with a usable rate, dated at the middle of its collection.
      `youngest` and `oldest` are null for all ages. A bound is null when it is blank or lies on the wrong side of the rate.

  - name: stg_cdc_serology__results
    description: The rates of all ages that are above 0. Only the laboratories' have the adults' shares beside them.

unit_tests:
  - name: survey_rounds_are_dated_at_their_middle_and_codes_are_no_rates
    model: stg_cdc_serology__rates
    given:
      - {input: ref('assays'), rows: [{series: commercial_late, first_date: 2021-09-01}]}
      - input: source('raw', 'cdc_laboratory_survey')
        format: csv
        rows: |
          region,collection_dates,sample_size,rate,rate_lower,rate_upper
          AK,"Aug 26 - Sep 8, 2020",777,25,20,30
          AL,"Dec 28, 2020 - Jan 8, 2021",666,50,40,60
          AR,"Dec 30 - Jan 5, 2021",100,50,40,60
          AZ,"Aug 1 - Aug 9, 2020",70,777,1,2
          CA,"Aug 1 - Aug 9, 2020",0,666,1,2
          CO,"Aug 1 - Aug 9, 2020",100,0,0,2
          CT,"Aug 1 - Aug 9, 2020",100,5,,9
          US,"Aug 1 - Aug 9, 2020",100,5,1,9
          ND,,0,,,
      - input: source('raw', 'cdc_donor_survey')
        format: csv
        rows: |
          area,median_donation_date,sample_size,rate
          CA-2,2020-07-13,10,25
          CR1,2020-07-13,10,25
          ALL,2020-07-13,10,25
          OH,2020-07-13,10,0
      - input: source('raw', 'cdc_quarterly_donor_survey')
        format: csv
        rows: |
          region,quarter_start,sample_size,rate
          OH,2022-04-01,50,50
          DE,2022-04-01,49,50
    expect:
      format: csv
      rows: |
        survey,region,date,sample_size,positive_share
        commercial,AK,2020-09-01,777,0.25
        commercial,AL,2021-01-02,666,0.5
        commercial,AR,2021-01-02,100,0.5
        commercial,CO,2020-08-05,100,0
        donor,CA,2020-07-13,10,0.25
        donor,OH,2020-07-13,10,0
        donor_2022,OH,2022-05-16,50,0.5
