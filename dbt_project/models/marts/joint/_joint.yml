models:
  - name: forecasts
    description: >-
      One row per region, stream, week and quantile level: what the joint model expects the week's report to be once
      all its revisions are in. It has the streams that are still reported, and no counties.
    data_tests:
      - one_row_per:
          arguments: {columns: [region, stream, week_ending, quantile_level]}
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: stream, description: One of those in `streams`.}
      - {name: week_ending, description: '{{ doc("week_ending") }}'}
      - name: quantile_level
        description: The probability that the report will be at most `value`. These are the forecast hubs' 23, from 0.01 to 0.99.
      - name: horizon
        description: Weeks from reference_date to week_ending, from -1, which is the newest reported week, to 3.
      - {name: value, description: 'A count or, for visits, a share of emergency visits from 0 to 1.'}
      - name: reference_date
        description: The Saturday after the newest reported week, by which the forecast hubs name a round.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - name: run_id
        description: The refresh that made the forecast, as in marts.runs. Later refreshes keep it until the fit changes.

  - name: joint_draws
    description: >-
      One row per region, posterior draw and week of the joint model. For an interval over any weeks or regions,
      add up within each draw, then take quantiles across draws. US is already a sum of regions.
      It has no counties. The table function marts.draws_of(regions, first_day, last_day) gives their infections too, and
      stops at a place or week that is missing.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: draw, description: '{{ doc("draw") }}'}
      - {name: week_ending, description: '{{ doc("week_ending") }}'}
      - {name: infections, description: '{{ doc("infections") }}'}
      - name: first_infections
        description: Those of people never infected before. Their running total is the people ever infected.
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: days_positive, description: The days for which an infection tests positive in this draw.}

  - name: joint_streams
    description: >-
      One row per region, stream and weekly report that the joint model read, beside what its fit expects. A
      total has the weeks in which members with 90% of its people reported, and sums those members.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: stream, description: One of those in `streams`.}
      - {name: week_ending, description: '{{ doc("week_ending") }}'}
      - {name: weeks, description: 'The weeks that the report covers: more than 1 after a week with none.'}
      - {name: reported, description: 'The cleaned count. For visits it is a share from 0 to 1, and for wastewater an index.'}
      - {name: expected, description: The mean report under the fit. Its interval leaves out the report's own noise.}
      - {name: expected_lower, description: '{{ doc("lower") }}'}
      - {name: expected_upper, description: '{{ doc("upper") }}'}
      - name: weight
        description: 1 for a report that the fit believed, and near 0 for one that it took for a fault. Null for a total.
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: joint_shares
    description: >-
      One row per region, stream and week of infection that the stream's reports speak of. Only streams of counts
      have a share.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: stream, description: One of those in `streams`.}
      - {name: week_ending, description: '{{ doc("week_ending") }}'}
      - {name: share, description: 'What the stream counts, sooner or later, per infection of the week.'}
      - {name: share_lower, description: '{{ doc("lower") }}'}
      - {name: share_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: is_after_last_survey, description: '{{ doc("is_after_last_survey") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}

  - name: joint_parameters
    description: >-
      One row per region and shared parameter of the joint model. Regions fitted together have the same values.
    columns:
      - {name: region, description: '{{ doc("region") }}'}
      - {name: parameter, description: Its name.}
      - name: kind
        description: fitted, learnt (a standard deviation) or assumed (a setting). Only the first has an interval.
      - {name: description, description: 'What it is, with its unit.'}
      - {name: estimate, description: Its value.}
      - {name: estimate_lower, description: '{{ doc("lower") }}'}
      - {name: estimate_upper, description: '{{ doc("upper") }}'}
      - {name: interval_level, description: '{{ doc("interval_level") }}'}
      - {name: fit_status, description: '{{ doc("fit_status") }}'}
      - {name: is_simulated, description: '{{ doc("is_simulated") }}'}
      - {name: term, description: 'The term of the model that it belongs to, such as delay, slope or bias. Null for a setting.'}
      - {name: subject, description: 'The stream or series of surveys that it concerns, if any.'}
      - {name: detail, description: 'The era or covariate that it concerns, if any.'}
