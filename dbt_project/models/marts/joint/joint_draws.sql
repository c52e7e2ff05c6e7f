with draws as (select * from {{ source('estimates', 'joint_draws') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'joint')

-- Not sorted: that would hold millions of rows in memory.
select region, draw, week_ending, infections, first_infections, fit_status, is_simulated, days_positive
from draws
left join fits using (region)
