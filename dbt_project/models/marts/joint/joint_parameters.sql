with parameters as ({{ with_fit_status(source('estimates', 'joint_parameters'), ref('int_fits'), 'joint') }})

select
    region, parameter, kind, description, estimate, lower as estimate_lower, upper as estimate_upper,
    interval_level, fit_status, is_simulated, term, subject, detail
from parameters
order by region, kind, parameter
