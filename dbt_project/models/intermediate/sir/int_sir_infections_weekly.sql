with draws as (select * from {{ source('estimates', 'sir_draws') }}),

-- Sum within each draw first. A draw can be high one day and low the next, so summed bounds are too wide.
weekly_draws as (
    select
        region,
        draw,
        {{ week_ending('date') }} as week_ending,
        count(*) as days,
        sum(infections) as infections,
        arg_max(cumulative_infections, date) as cumulative_infections
    from draws
    group by all
)

select
    'sir' as method,
    region,
    week_ending,
    max(days)::integer as days,
    {{- summarise_draws(['infections', 'cumulative_infections']) }}
from weekly_draws
group by region, week_ending
