with estimates as (select * from {{ source('estimates', 'weekly') }} where method = 'joint'),

streams as (select * from {{ ref('streams') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'joint')

select
    region, stream, week_ending, estimate as share, lower as share_lower, upper as share_upper,
    interval_level, is_after_last_survey, fit_status, fits.is_simulated
from estimates
inner join streams on quantity = share_name
left join fits using (region)
order by region, stream, week_ending
