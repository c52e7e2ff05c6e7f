with days as (select * from {{ source('estimates', 'demographic_ifr_days') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'demographic_ifr')

select days.*, fit_status, is_simulated
from days
left join fits using (region)
order by region, date
