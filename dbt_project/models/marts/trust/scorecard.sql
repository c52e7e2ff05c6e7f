with pairs as (select * from {{ ref('scorecard_pairs') }}),

matchups as (select * from {{ ref('scorecard_matchups') }}),

scores as ({{ score_pairs('pairs', ['method', 'yardstick']) }}),

-- Methods cover different dates and regions, so their overall errors cannot be put in order.
ranks as (
    select
        method,
        yardstick,
        count(*) filter (outcome = 'win')::integer as wins,
        count(*) filter (outcome = 'draw')::integer as draws,
        count(*) filter (outcome = 'loss')::integer as losses,
        rank() over (partition by yardstick order by wins - losses desc)::integer as rank
    from matchups
    group by method, yardstick
)

select
    scores.* exclude (is_simulated, scaled_cases_median_abs_error, fold_error),
    wins,
    draws,
    losses,
    rank,
    case
        when rank is not null then null
        when not is_held_out then 'Fitted to these surveys.'
        when counted_from is not null then format('Leaves out infections before {}.', counted_from)
        else 'Shares fewer than {{ fewest_shared_observations() }} survey results with any rival.'
    end as unranked_reason,
    is_simulated,
    scaled_cases_median_abs_error,
    fold_error
from scores
left join ranks using (method, yardstick)
order by yardstick, is_held_out desc, rank nulls last, method
