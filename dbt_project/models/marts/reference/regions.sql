with regions as (select * from {{ ref('int_regions') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select regions.*, is_simulated
from regions
cross join settings
order by region
