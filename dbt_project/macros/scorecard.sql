{# The scores of the rows of `pairs`, one row for each combination of the columns in `groups`. #}
{% macro score_pairs(pairs, groups) -%}
    {%- set keys = groups | join(', ') %}
    select
        {{ keys }},
        bool_and(is_held_out) as is_held_out,
        bool_or(is_baseline) as is_baseline,
        count(*)::integer as observations,
        count(distinct region)::integer as regions,
        min(survey_date) as first_survey_date,
        max(survey_date) as last_survey_date,
        median(abs(relative_error)) as median_abs_error,
        median(abs(baseline_relative_error)) as baseline_median_abs_error,
        median(relative_error) as bias,
        case when count(*) >= 3 and min(estimate_rank) < max(estimate_rank) and min(survey_rank) < max(survey_rank)
            then round(corr(estimate_rank, survey_rank), 9)
        end as rank_correlation,
        avg(is_covered::integer) as coverage,
        max(interval_level) as interval_level,
        max(counted_from) as counted_from,
        count(*) filter (fit_status = 'warning')::integer as observations_with_warning,
        bool_or(is_simulated) as is_simulated,
        median(abs(scaled_cases_relative_error)) as scaled_cases_median_abs_error,
        round(exp(median(regional_log_error) filter (is_regions_first)), 9) as fold_error
    from (
        select
            *,
            median({{ log_error('predicted_share', 'positive_share') }}) over by_region as regional_log_error,
            row_number() over by_region = 1 as is_regions_first,
            -- Ties share the mean of their ranks, as in Spearman's correlation.
            {%- for name, column in [('estimate', 'predicted_share'), ('survey', 'positive_share')] %}
            {%- set in_order = '(partition by ' ~ keys ~ ' order by ' ~ column ~ ')' %}
            (rank() over {{ in_order }} + count(*) over {{ in_order }}) / 2 as {{ name }}_rank,
            {%- endfor %}
        from {{ pairs }}
        window by_region as (partition by {{ keys }}, region)
    )
    group by {{ keys }}
{%- endmacro %}

{# A miss that is as large for half as for double. A prediction of nobody counts as one in a million. #}
{% macro log_error(predicted, surveyed) -%}
    abs(ln(greatest({{ predicted }}, 1e-6) / {{ surveyed }}))
{%- endmacro %}

{# The fewest survey results that two methods must share for one to be said to beat the other. #}
{% macro fewest_shared_observations() -%} 10 {%- endmacro %}

{# The days that antibodies take to appear, by which a share ever infected precedes the survey that finds it. #}
{% macro seroconversion_days() -%} 14 {%- endmacro %}
