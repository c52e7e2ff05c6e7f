with files as (select * from {{ source('meta', 'run_files') }}),

runs as (select * from {{ source('meta', 'runs') }})

select run_id, source, file_name, sha256, is_simulated
from files
inner join runs using (run_id)
order by run_id, source, file_name
