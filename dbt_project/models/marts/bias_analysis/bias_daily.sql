with days as (select * from {{ source('estimates', 'bias_analysis_days') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'bias_analysis')

select days.*, fit_status, is_simulated
from days
left join fits using (region)
order by region, date
