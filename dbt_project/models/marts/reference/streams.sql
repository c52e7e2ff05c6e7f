with streams as (select * from {{ source('raw', 'streams') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select streams.*, is_simulated
from streams
cross join settings
order by position
