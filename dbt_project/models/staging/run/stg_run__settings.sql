with settings as (select * from {{ source('raw', 'run_settings') }})

-- Aggregated so that there is one row to cross join, even when no settings were written.
select
    max(through_date) as through_date,
    coalesce(bool_or(is_simulated), false) as is_simulated,
    -- What is published about a US state must not reach another place that shares its code.
    exists (from {{ source('raw', 'regions') }}) as has_own_regions
from settings
