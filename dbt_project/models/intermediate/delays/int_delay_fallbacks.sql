with published as (select * from {{ ref('published_delays') }}),

pairs as (select * from {{ ref('int_delay_pairs_pruned') }} where drop_reason is null),

settings as (select * from {{ ref('stg_run__settings') }}),

pooled as (
    -- The real epidemic's delays say nothing of a simulated one's, so its own list comes first, however thin.
    select
        delay,
        min(start_date) as date,
        {{ histogram_moments() }}
    from pairs
    cross join settings
    where is_simulated
    group by delay
)

select delay, date, mean_days, sd_days, 'pooled' as basis from pooled
union all
select delay, date, mean_days, sd_days, 'published' as basis from published anti join pooled using (delay)
