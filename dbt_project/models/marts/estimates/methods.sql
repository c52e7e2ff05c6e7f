with methods as (select * from {{ ref('method_descriptions') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select method, title, paper, counts, description, includes_reinfections, is_simulated
from methods
cross join settings
order by method
