with sir as (select * from {{ ref('int_sir_infections_weekly') }}),

fits as (select * from {{ ref('int_fits') }}),

-- Only a method knows how its days add up to a weekly interval. Add its model here with `union all by name`.
weeks as (
    select * from sir
)

select weeks.*, fit_status, is_simulated
from weeks
left join fits using (method, region)
order by method, region, week_ending
