with reports as (select * from {{ ref('int_reports_falls_removed') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

-- A report that follows blank days is judged by its daily average, so that pooling does not look like a spike.
days as (
    select
        *,
        {{ each_day('(report_date - pooled_days + 1)', 'report_date') }} as date,
        new_count / pooled_days as daily_count
    from reports
    where measure <> 'tests'
),

surroundings as (
    select
        *,
        quantile_cont(daily_count, [0.5, 0.75]) over three_weeks as quartiles,
        quartiles[2] as upper_quartile,
        sum(daily_count) over own_week as this_week,
        coalesce(sum(daily_count) over week_before, 0) as week_before,
        coalesce(sum(daily_count) over week_after, 0) as week_after,
        coalesce(max(daily_count) over week_before, 0) as peak_of_week_before,
        count(*) over week_after = 7 as is_week_after_complete
    from days
    window
        series as (partition by source, region, measure order by date),
        three_weeks as (series range between interval 10 days preceding and interval 10 days following),
        own_week as (series range between interval 3 days preceding and interval 3 days following),
        week_before as (series range between interval 10 days preceding and interval 4 days preceding),
        week_after as (series range between interval 4 days following and interval 10 days following)
)

select source, region, measure, report_date
from surroundings
cross join settings
where
    date = report_date
    -- Where most days have nothing, the peak of a wave comes in one batch. int_backlog_runs judges those.
    and (quartiles[1] > 0 or not screens_reports)
    and daily_count > 4 * upper_quartile
    and daily_count - upper_quartile > case measure when 'deaths' then 30 when 'admissions' then 100 else 1000 end
    -- A weekly batch is a spike too, but its week is like the weeks around it.
    and this_week > 1.5 * greatest(week_before, week_after)
    -- At the end of a series the next batch may not be in yet, so the day must also dwarf the last one.
    and (is_week_after_complete or daily_count > 4 * peak_of_week_before)
