with pairs as (select * from {{ ref('int_delay_pairs_pruned') }} where drop_reason is null),

definitions as ({{ delay_definitions() }}),

-- A day's rows enter the window on one date and leave it on another. A running sum of those changes gives
-- each count once, however wide the window.
changes as (
    select delay, region, delay_days, start_date - days_after as date, patient_count as change
    from pairs inner join definitions using (delay)
    union all
    select delay, region, delay_days, start_date + days_before + 1, -patient_count
    from pairs inner join definitions using (delay)
),

spells as (
    select
        delay,
        region,
        delay_days,
        date as first_date,
        lead(date) over in_order - 1 as last_date,
        (sum(sum(change)) over in_order)::bigint as patient_count
    from changes
    group by delay, region, delay_days, date
    window in_order as (partition by delay, region, delay_days order by date)
)

select delay, region, {{ each_day('first_date', 'last_date') }} as date, delay_days, patient_count
from spells
where patient_count > 0
