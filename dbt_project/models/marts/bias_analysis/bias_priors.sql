with priors as (select * from {{ source('estimates', 'bias_analysis_priors') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'bias_analysis')

select priors.*, fit_status, is_simulated
from priors
left join fits using (region)
order by region, parameter, value
