with ratios as (select * from {{ source('estimates', 'deconvolution_ratios') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'deconvolution')

select ratios.*, fit_status, is_simulated
from ratios
left join fits using (region)
order by region, date
