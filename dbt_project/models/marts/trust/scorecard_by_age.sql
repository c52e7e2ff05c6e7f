with predictions as ({{ with_fit_status(source('estimates', 'joint_age_predictions'), ref('int_fits'), 'joint') }}),

-- A result of nobody has no relative error.
pairs as (
    select
        *,
        predicted_share / nullif(positive_share, 0) - 1 as relative_error,
        all_ages_share / nullif(positive_share, 0) - 1 as baseline_relative_error
    from predictions
)

select
    series,
    age_group,
    count(*)::integer as observations,
    count(distinct region)::integer as regions,
    min(survey_date) as first_survey_date,
    max(survey_date) as last_survey_date,
    median(abs(relative_error)) as median_abs_error,
    median(abs(baseline_relative_error)) as baseline_median_abs_error,
    median(relative_error) as bias,
    avg((positive_share between predicted_share_lower and predicted_share_upper)::integer) as coverage,
    max(interval_level) as interval_level,
    count(*) filter (fit_status = 'warning')::integer as observations_with_warning,
    bool_or(is_simulated) as is_simulated
from pairs
group by all
order by series, age_group
