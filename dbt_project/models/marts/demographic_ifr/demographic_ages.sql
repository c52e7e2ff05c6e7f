with ages as (select * from {{ source('estimates', 'demographic_ifr_ages') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'demographic_ifr')

select ages.*, fit_status, is_simulated
from ages
left join fits using (region)
order by region, age
