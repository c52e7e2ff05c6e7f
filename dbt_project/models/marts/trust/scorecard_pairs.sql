with surveys as (select * from {{ ref('int_yardsticks') }} where positive_share > 0),

days as (select * from {{ ref('infections_daily') }}),

reported as (select * from {{ ref('int_reported_shares') }}),

predictions as (select * from {{ ref('survey_predictions') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

shares as (
    select
        method, region, date, columns('^ever_infected_share'), interval_level, counted_from, fit_status,
        false as is_baseline
    from days
    -- joint's share ever infected has seen every survey.
    where method <> 'joint' and fit_status in ('ok', 'warning') and ever_infected_share is not null
    union all by name
    select method, region, date, least(multiple * reported_share, 1) as ever_infected_share, true as is_baseline
    from reported
    cross join (values ('reported_cases', 1), ('twice_reported_cases', 2)) as multiples (method, multiple)
),

cdc_regions as (select region from surveys where family in ('commercial', 'donor')),

from_shares as (
    select
        surveys.*,
        shares.* exclude (region),
        ever_infected_share as predicted_share,
        ever_infected_share_lower as predicted_share_lower,
        ever_infected_share_upper as predicted_share_upper,
        not (
            (method = 'sir' and family = 'fitted_surveys')
            or (method = 'deconvolution' and family in ('commercial', 'donor'))
            or (method = 'deconvolution' and family = 'fitted_surveys' and surveys.region not in (from cdc_regions))
        ) as is_held_out
    from surveys
    inner join shares
        on surveys.region = shares.region and shares.date = survey_date - {{ seroconversion_days() }}
    -- Of all the countries, these would cover only the US.
    where family <> 'countries'
),

survey_parts as (select *, unnest(parts) as part from surveys),

from_predictions as (
    select
        survey_parts.* exclude (part),
        method,
        survey_parts.survey_date as date,
        interval_level,
        fit_status,
        method <> 'joint' as is_baseline,
        is_held_out,
        sum(part.weight * predicted_share order by part) / sum(part.weight) as predicted_share,
        -- The intervals of pooled areas do not add up to one.
        case when count(*) = 1 then min(predicted_share_lower) end as predicted_share_lower,
        case when count(*) = 1 then min(predicted_share_upper) end as predicted_share_upper
    from survey_parts
    inner join predictions
        on survey_parts.region = predictions.region
        and part.series = predictions.series
        and part.site = predictions.site
        and part.survey_date = predictions.survey_date
    where is_held_out and fit_status is distinct from 'failed'
    group by all
    having count(predicted_share) = len(parts)
),

pairs as (
    select *, predicted_share / positive_share - 1 as relative_error
    from (select * from from_shares union all by name select * from from_predictions)
)

select
    method,
    yardstick,
    region,
    survey,
    survey_date,
    date,
    is_held_out,
    is_baseline,
    positive_share,
    positive_share_lower,
    positive_share_upper,
    columns('^ever_infected_share'),
    interval_level,
    relative_error,
    max(relative_error) filter (method = 'twice_reported_cases') over same_result as baseline_relative_error,
    positive_share between predicted_share_lower and predicted_share_upper as is_covered,
    counted_from,
    fit_status,
    is_simulated,
    site,
    columns('^predicted_share'),
    max(relative_error) filter (method = 'scaled_cases') over same_result as scaled_cases_relative_error
from pairs
cross join settings
window same_result as (partition by yardstick, region, site, survey, survey_date)
order by method, yardstick, region, survey_date, survey, site
