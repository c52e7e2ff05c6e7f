with published as (select * from {{ ref('int_weeks_published') }}),

overrides as (select * from {{ source('raw', 'backlog_overrides') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

-- `change` is the log of the week's count over the last one's. A count of 3 is added, to calm small numbers.
changes as (
    select
        * exclude (stream, rule),
        lag(count) over series as count_before,
        lead(count) over series as count_after,
        max(week_ending) over (partition by region) > week_ending as is_outlasted,
        if(week_ending - lag(week_ending) over series <= 14, ln((count + 3) / (count_before + 3)), null) as change
    from published
    where stream = 'admissions' and rule is null and (select screens_reports from settings)
    window series as (partition by source, region order by week_ending)
),

-- A step is what is left of a change after the trend on either side of it, for a wave rises week after week.
stepped as (
    select
        *,
        sign(change) as side,
        if(
            {{ clearly_above('greatest(count, count_before)', 'least(count, count_before)') }},
            side * exp(abs(change) - greatest(side * lag(change) over series, side * lead(change) over series, 0)),
            0
        ) as step
    from changes
    window series as (partition by source, region order by week_ending)
),

weeks as (
    select *, lead(step) over (partition by source, region order by week_ending) as step_after from stepped
),

-- From each step to each later week.
runs as (
    select
        source,
        region,
        steps.week_ending as first_week,
        weeks.week_ending as last_week,
        steps.step,
        steps.count_before,
        weeks.count_after,
        weeks.step_after,
        weeks.is_outlasted,
        min(weeks.count) over so_far as lowest,
        max(weeks.count) over so_far as highest
    from weeks as steps
    inner join weeks using (source, region)
    where abs(steps.step) > 1.5 and weeks.week_ending >= steps.week_ending
    window so_far as (partition by source, region, steps.week_ending order by weeks.week_ending)
),

faults as (
    select source, region, first_week, last_week, step > 0 as is_up
    from runs
    where
        (last_week - first_week < 56 or highest = 0)
        -- From fewer, admissions may well dwindle to none.
        and (is_up or count_before >= 20)
        and case
            -- In the newest weeks the way back cannot be seen yet, so the step must be beyond any wave's.
            when count_after is null
                then if(is_up, step > 5 and lowest > 5 * count_before, step < -2 and highest < count_before / 5)
                -- Little is lost with the last week of a source that others outlast.
                or first_week = last_week and is_outlasted and abs(step) > 2
            when highest = 0 then step < -2 and count_after > 0
            else
                step * step_after < -4
                and least(abs(step), abs(step_after)) > if(last_week - first_week < 21, 1.5, 2)
                and if(
                    is_up,
                    lowest > greatest(count_before, count_after, 2 * least(count_before, count_after)),
                    highest < least(count_before, count_after, greatest(count_before, count_after) / 2)
                )
        end
        and not {{ is_vetoed('overrides', 'runs.region', "'admissions'", 'first_week - 6', 'last_week') }}
    qualify row_number() over (partition by source, region, first_week order by last_week) = 1
),

-- The step that ends a fault begins no other, so the sound weeks between two spikes are no dropout.
numbered as (
    select
        *,
        row_number() over (partition by source, region, chain order by first_week) as place
    from (
        select *, count(*) filter (not follows) over (partition by source, region order by first_week) as chain
        from (
            select
                *,
                coalesce(lag(last_week) over series = first_week - 7 and lag(is_up) over series <> is_up, false)
                    as follows
            from faults
            window series as (partition by source, region order by first_week)
        )
    )
),

faulty_weeks as (
    select source, region, 'admissions' as stream, week_ending, arg_min(if(is_up, 'spike', 'dropout'), first_week) as fault
    from numbered
    inner join weeks using (source, region)
    where place % 2 = 1 and week_ending between first_week and last_week
    group by all
)

select published.* replace (coalesce(rule, fault) as rule)
from published
left join faulty_weeks using (source, region, stream, week_ending)
