with days as (select * from {{ source('estimates', 'deconvolution_days') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'deconvolution')

select days.*, fit_status, is_simulated
from days
left join fits using (region)
order by region, date
