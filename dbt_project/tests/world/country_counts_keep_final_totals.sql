with published as (
    select region, stream, arg_max(total, week_ending) as total from {{ ref('stg_who__reports') }} group by all
),

cleaned as (
    select region, stream, sum(count) as counted, min(count) as lowest from {{ ref('int_country_counts') }} group by all
)

select * from published full join cleaned using (region, stream)
where {{ totals_differ('coalesce(total, 0)', 'coalesce(counted, 0)') }} or lowest < 0
