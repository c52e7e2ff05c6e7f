with rates as (select * from {{ ref('stg_cdc_serology__rates') }})

select * exclude (youngest, oldest)
from rates
-- A rate of 0 has no variance to weigh it by.
where youngest is null and positive_share > 0
