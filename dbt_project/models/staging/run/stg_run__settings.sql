with settings as (select * from {{ source('raw', 'run_settings') }})

-- Aggregated so that there is one row to cross join, even when no settings were written.
select
    max(through_date) as through_date,
    coalesce(bool_or(is_simulated), false) as is_simulated
from settings
