with fits as (select * from {{ source('estimates', 'fits') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select method, region, status as fit_status, reason as fit_reason, regions_lacking, is_simulated
from fits
cross join settings
