with seroprevalence as (select * from {{ source('estimates', 'deconvolution_seroprevalence') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'deconvolution')

select seroprevalence.*, fit_status, is_simulated
from seroprevalence
left join fits using (region)
order by region, date
