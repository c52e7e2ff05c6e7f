with settings as (select * from {{ source('raw', 'run_settings') }})

-- Aggregated so that there is one row to cross join, even when no settings were written.
select
    least(max(through_date), max(as_of_date)) as through_date,
    max(as_of_date) as as_of_date,
    coalesce(bool_or(is_simulated), false) as is_simulated,
    coalesce(bool_or(keeps_built_in_surveys), false) as keeps_built_in_surveys,
    coalesce(bool_or(has_world), false) as has_world,
    -- The papers have no rule for bad rows, or for backlogs of more than a few days.
    max(preset) is distinct from 'paper' as screens_reports,
    -- What is published about a US state must not reach another place that shares its code.
    exists (from {{ source('raw', 'regions') }}) as has_own_regions
from settings
