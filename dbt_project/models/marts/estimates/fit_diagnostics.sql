with fits as (select * from {{ source('estimates', 'fits') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select
    method,
    region,
    status,
    reason,
    max_r_hat,
    min_ess,
    divergences,
    draws,
    attempts,
    seconds,
    regions_lacking,
    run_id,
    is_simulated
from fits
cross join settings
order by method, region
