with draws as (select * from {{ source('estimates', 'sir_draws') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'sir')

-- Not sorted: that would hold millions of rows in memory.
select region, draw, date, infections, cumulative_infections, fit_status, is_simulated
from draws
left join fits using (region)
