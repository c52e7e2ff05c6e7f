with periods as (select * from {{ ref('int_sir_periods') }}),

regions as (select * from {{ ref('int_regions') }}),

infections as (select * from {{ ref('infections_daily') }} where method = 'sir'),

weighted as (
    select
        periods.*,
        {{ exact_sum('new_cases', over='(partition by region order by period_number)') }} as cumulative_cases,
        sqrt(cumulative_tests / population) as weight
    from periods
    inner join regions using (region)
)

select
    weighted.region,
    period_number,
    period_days,
    start_date,
    end_date,
    new_cases,
    new_tests,
    cumulative_cases,
    cumulative_tests,
    -- The weight is the same in every draw, so here the bounds can be scaled directly.
    weight * cumulative_infections as test_weighted_infections,
    weight * cumulative_infections_lower as test_weighted_infections_lower,
    weight * cumulative_infections_upper as test_weighted_infections_upper,
    interval_level,
    fit_status,
    is_simulated
from weighted
inner join infections on infections.region = weighted.region and infections.date = weighted.end_date
order by weighted.region, period_number
