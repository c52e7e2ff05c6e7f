with draws as (select * from {{ source('estimates', 'sir_parameter_draws') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'sir')

select region, draw, ifr, infectious_days, phi, eta, sigma, seed_infections, fit_status, is_simulated
from draws
left join fits using (region)
order by region, draw
