with draws as ({{ with_fit_status(source('estimates', 'sir_parameter_draws'), ref('int_fits'), 'sir') }})

select region, draw, ifr, infectious_days, phi, eta, sigma, seed_infections, fit_status, is_simulated
from draws
order by region, draw
