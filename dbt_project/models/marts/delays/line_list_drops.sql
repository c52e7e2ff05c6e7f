with pairs as (select * from {{ ref('int_delay_pairs_pruned') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select
    delay,
    region,
    coalesce(drop_reason, 'kept') as reason,
    drop_reason is not null as is_dropped,
    sum(patient_count)::bigint as patient_count,
    is_simulated
from pairs
cross join settings
group by all
order by delay, region, reason
