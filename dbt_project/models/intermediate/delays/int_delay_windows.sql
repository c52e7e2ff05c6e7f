with histograms as (select * from {{ ref('int_delay_histograms') }}),

pairs as (select * from {{ ref('int_delay_pairs_pruned') }} where drop_reason is null),

moments as (
    select
        delay,
        if(grouping(region) = 1, 'US', region) as region,
        grouping(region) = 1 as is_national,
        date,
        sum(patient_count)::bigint as histogram_rows,
        {{ histogram_moments() }}
    from histograms
    group by grouping sets ((delay, region, date), (delay, date))
),

daily_rows as (select delay, region, start_date, sum(patient_count) as patient_count from pairs group by all),

coverage as (
    -- The paper's N has this window for both delays.
    select
        delay,
        region,
        date,
        false as is_national,
        sum(patient_count)::bigint as coverage_rows
    from (select *, {{ each_day('(start_date - 60)', '(start_date + 74)') }} as date from daily_rows)
    group by all
)

select delay, region, is_national, date, histogram_rows, coverage_rows, mean_days, sd_days
from moments
left join coverage using (delay, region, is_national, date)
where is_national or region != 'US'
order by delay, region, date
