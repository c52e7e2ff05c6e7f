with parameters as (select * from {{ source('estimates', 'joint_parameters') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'joint')

select
    region, parameter, kind, description, estimate, lower as estimate_lower, upper as estimate_upper,
    interval_level, fit_status, is_simulated, term, subject, detail
from parameters
left join fits using (region)
order by region, kind, parameter
