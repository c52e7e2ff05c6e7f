with reports as (select * from {{ ref('int_reports_falls_removed') }}),

unknown as (select * from {{ ref('int_unknown_days') }}),

overrides as (select * from {{ source('raw', 'backlog_overrides') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

-- A weekly batch covers its week, whether the days between are blank or repeat the total.
batches as (
    select
        *,
        greatest(pooled_days, least(coalesce(report_date - lag(report_date) over series, 1), 7))::integer
            as covered_days
    from reports
    where new_count > 0 and (select screens_reports from settings)
    window series as (partition by source, region, measure order by report_date)
),

spread as (
    select
        *,
        {{ each_day('(report_date - covered_days + 1)', 'report_date') }} as date,
        new_count / covered_days as daily_count
    from batches
),

calendar as (
    select source, region, measure, {{ each_day('min(report_date)', 'max(report_date)') }} as date
    from reports
    group by source, region, measure
),

totals as (
    select *, sum(coalesce(daily_count, 0)) over series as total
    from calendar
    left join spread using (source, region, measure, date)
    window series as (partition by source, region, measure order by date)
),

-- Daily means of the weeks on each side of each day. A week that the series does not have is null.
days as (
    select
        *,
        total - daily_count as total_before,
        (total_before - lag(total, 8) over series) / 7 as before_1,
        (lag(total, 8) over series - lag(total, 15) over series) / 7 as before_2,
        (lead(total, 6) over series - total_before) / 7 as first_week,
        (lead(total, 13) over series - lead(total, 6) over series) / 7 as second_week,
        (total - lag(total, 7) over series) / 7 as last_week,
        (lag(total, 7) over series - lag(total, 14) over series) / 7 as last_week_but_one,
        (lead(total, 7) over series - total) / 7 as after_1,
        (lead(total, 14) over series - lead(total, 7) over series) / 7 as after_2
    from totals
    window series as (partition by source, region, measure order by date)
),

onsets as (
    select *, greatest(before_1, before_2 / 1.5) as level_before
    from days
    where
        date = report_date - covered_days + 1
        and before_2 is not null
        and daily_count > 1.5 * level_before
        and greatest(first_week, second_week) > 2.2 * level_before
),

candidates as (
    select
        onsets.source,
        onsets.region,
        onsets.measure,
        onsets.date as first_date,
        ends.date as last_date,
        (ends.date - onsets.date + 1)::integer as run_days,
        ends.total - onsets.total_before as run_count,
        list_avg([onsets.before_1, ends.after_1]) as usual_daily_count,
        ends.after_1 is null as is_at_end,
        {{ is_step('onsets.first_week', 'onsets.second_week', 'onsets.before_1', 'onsets.before_2') }} as steps_up,
        {{ is_step('ends.last_week', 'ends.last_week_but_one', 'ends.after_1', 'ends.after_2') }} as steps_down
    from onsets
    inner join days as ends using (source, region, measure)
    where
        ends.date = ends.report_date
        and ends.date between onsets.date and onsets.date + 34
        -- A whole wave of cases can come and go in five weeks.
        and (measure = 'deaths' or run_days <= 28)
        and steps_up
        and run_count > greatest(3 * run_days, run_days + 10)
        * list_avg([greatest(onsets.before_1, onsets.before_2), greatest(ends.after_1, ends.after_2)])
        and run_count - usual_daily_count * run_days > sqrt(greatest(run_days / 7, 1))
        * case measure when 'deaths' then 30 when 'admissions' then 100 when 'cases' then 500 else 5000 end
        -- An outbreak in a place that had next to none is no backlog.
        and (
            run_count <= if(is_at_end, 1, 3) * onsets.total_before
            or ends.date = onsets.report_date and run_count > 10 * usual_daily_count * run_days
        )
),

cases as (select source, region, date, total from totals where measure = 'cases'),

-- A wave may rise as fast as a backlog, but does not fall as fast. At the end of a series that cannot be seen yet,
-- but a true wave of deaths follows one of cases, by one to three weeks.
stretches as (
    select candidates.*, run_count - 1.75 * usual_daily_count * run_days as score
    from candidates
    {%- for name, day in [('early', 'first_date - 42'), ('middle', 'first_date - 21'), ('late', 'last_date - 7')] %}
    left join cases as {{ name }}
        on ({{ name }}.source, {{ name }}.region, {{ name }}.date) = (candidates.source, candidates.region, {{ day }})
    {%- endfor %}
    where
        (
            steps_down
            or is_at_end
            and measure = 'deaths'
            and run_days >= 7
            and middle.total - early.total > 21 * usual_daily_count
            and (late.total - middle.total) / (late.date - middle.date)
            between 1e-9 and 1.25 * (middle.total - early.total) / 21
        )
        -- Unknown days would pass for a low level, and the days beside them for a step.
        and not exists (
            from unknown
            where
                (unknown.source, unknown.region) = (candidates.source, candidates.region)
                and (unknown.measure = candidates.measure or not steps_down and unknown.measure = 'cases')
                and unknown.last_date >= candidates.first_date - 14
                and unknown.first_date <= candidates.last_date + 14
        )
    qualify row_number() over (
        partition by candidates.source, candidates.region, measure, first_date order by score desc, last_date
    ) = 1
),

-- Of the stretches that overlap, the one that stands out most.
backlogs as (
    select *
    from stretches
    where
        not exists (
            from stretches as other
            where
                (other.source, other.region, other.measure) = (stretches.source, stretches.region, stretches.measure)
                and other.first_date <= stretches.last_date
                and other.last_date >= stretches.first_date
                and (other.score, other.first_date) > (stretches.score, stretches.first_date)
        )
        and not {{ is_vetoed('overrides', 'stretches.region', 'stretches.measure', 'first_date', 'last_date') }}
)

select source, region, measure, report_date, first_date, last_date, usual_daily_count * covered_days as usual_count
from backlogs
inner join batches using (source, region, measure)
where report_date between first_date and last_date
