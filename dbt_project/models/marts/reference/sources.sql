with files as (select * from {{ source('raw', 'files') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select
    source,
    table_name,
    file_name,
    publisher,
    licence,
    address,
    sha256,
    size_bytes,
    row_count,
    loaded_at,
    is_simulated
from files
cross join settings
order by source, table_name, file_name
