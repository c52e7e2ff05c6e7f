with estimates as ({{ with_fit_status(source('estimates', 'summary'), ref('int_fits'), 'sir') }})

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
where method = 'sir' and quantity in ('ifr', 'infectious_days', 'phi', 'eta', 'sigma')
order by region, parameter
