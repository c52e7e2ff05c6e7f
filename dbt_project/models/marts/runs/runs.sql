with runs as (select * from {{ source('meta', 'runs') }})

select run_id, started_at, finished_at, outcome, message, preset, seed, settings, versions, is_simulated
from runs
order by run_id
