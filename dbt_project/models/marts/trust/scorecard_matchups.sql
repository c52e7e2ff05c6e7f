-- A method that leaves out the start of the epidemic does not estimate what a survey measures.
with pairs as (select * from {{ ref('scorecard_pairs') }} where is_held_out and counted_from is null),

shared as (
    select
        own.method,
        rivals.method as rival,
        yardstick,
        region,
        abs(own.relative_error) as error,
        abs(rivals.relative_error) as rival_error,
        -- Countries are missed by factors, and a relative error would flatter the lower of two estimates.
        if(
            starts_with(yardstick, 'countries'),
            median({{ log_error('own.predicted_share', 'own.positive_share') }}) over by_region
            - median({{ log_error('rivals.predicted_share', 'own.positive_share') }}) over by_region,
            median(error) over by_region - median(rival_error) over by_region
        ) as regional_gap,
        own.is_simulated
    from pairs as own
    inner join pairs as rivals using (yardstick, region, site, survey, survey_date)
    where own.method <> rivals.method
    window by_region as (partition by own.method, rivals.method, yardstick, region)
),

counted as (
    select
        method,
        rival,
        yardstick,
        count(*)::integer as observations,
        median(error) as median_abs_error,
        median(rival_error) as rival_median_abs_error,
        count(distinct region) filter (regional_gap < 0)::integer as regions_closer,
        count(distinct region) filter (regional_gap > 0)::integer as regions_further,
        bool_or(is_simulated) as is_simulated
    from shared
    group by method, rival, yardstick
    having observations >= {{ fewest_shared_observations() }}
),

-- An exact sign test. It counts regions, as one region's results move together.
tested as (
    select
        *,
        regions_closer + regions_further as n,
        2 * list_sum([
            exp(lgamma(n + 1) - lgamma(k + 1) - lgamma(n - k + 1) - n * ln(2))
            for k in range(least(regions_closer, regions_further) + 1)
        ]) as p_value
    from counted
)

select
    * exclude (n, p_value, is_simulated),
    case when p_value > 0.05 then 'draw' when regions_closer > regions_further then 'win' else 'loss' end as outcome,
    is_simulated
from tested
order by yardstick, method, rival
