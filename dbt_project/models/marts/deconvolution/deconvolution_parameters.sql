with parameters as (select * from {{ source('estimates', 'deconvolution_parameters') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'deconvolution')

select parameters.*, fit_status, is_simulated
from parameters
left join fits using (region)
order by region
