with streams as ({{ with_fit_status(source('estimates', 'joint_streams'), ref('int_fits'), 'joint') }})

select
    region, stream, week_ending, weeks, reported, expected, expected_lower, expected_upper, weight,
    interval_level, fit_status, is_simulated
from streams
order by region, stream, week_ending
