with estimates as (select * from {{ source('estimates', 'summary') }}),

fits as (select * from {{ ref('int_fits') }})

select
    region,
    quantity as parameter,
    estimate,
    lower as estimate_lower,
    upper as estimate_upper,
    interval_level,
    fit_status,
    is_simulated
from estimates
left join fits using (method, region)
where method = 'sir' and quantity in ('ifr', 'infectious_days', 'phi', 'eta', 'sigma')
order by region, parameter
