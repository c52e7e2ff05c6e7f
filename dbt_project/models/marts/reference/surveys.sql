with surveys as (select * from {{ ref('int_surveys') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select surveys.*, is_simulated
from surveys
cross join settings
order by region, start_date, survey, kind
