with published as (select * from {{ ref('int_totals_published') }}),

strays as (select * from {{ ref('int_stray_dates') }}),

glitched as (select * from {{ ref('int_totals_glitched') }}),

overrides as (select * from {{ source('raw', 'backlog_overrides') }}),

sound as (
    select
        *,
        reported_total - lag(reported_total, 1, 0) over series as count,
        lag(report_date) over series as date_before,
        max(report_date) over (partition by source, region, measure) as last_report
    from published
    anti join strays using (source, region, report_date)
    anti join glitched using (source, region, measure, report_date)
    window series as (partition by source, region, measure order by report_date)
),

-- The reports that move the total. `risen` leaves out its falls.
moves as (
    select
        source,
        region,
        measure,
        report_date as date,
        sum(greatest(count, 0)) over series as risen,
        lead(report_date) over series as next_date,
        lead(greatest(count, 0), 1, 0) over series as next_count,
        lead(covered_days) over series as next_covered_days,
        lead(report_date, 2) over series - next_date as days_after_next,
        coalesce(lead(date_before) over series, last_report) as last_zero_date
    from sound
    where count <> 0
    window series as (partition by source, region, measure order by report_date)
),

-- Shorter ones are the days between weekly batches.
still as (
    select
        *,
        row_number() over (order by source, region, measure, date) as number,
        -- The days that the next report would cover, had it nothing to make up for.
        coalesce(
            next_covered_days, greatest(next_date - last_zero_date, least(coalesce(days_after_next, 1), 7))
        )::integer as own_days
    from moves
    where last_zero_date > date and coalesce(next_date - date >= 10, last_zero_date - date >= 7)
),

-- Each stream's total on the days that matter, as if it rose evenly from one move to the next.
probes as (
    select
        number,
        source,
        region,
        streams.measure,
        streams.measure = still.measure as is_own,
        unnest(['month', 'fortnight', 'week', 'start', 'soon', 'end', 'next', 'later']) as point,
        unnest([
            date - 28, date - 14, date - 7, date, least(date + 21, last_zero_date), last_zero_date,
            least(next_date + greatest(7 - own_days, 0), last_move),
            least(next_date + 21 - least(own_days, 7), last_move)
        ]) as day
    from still
    inner join (select source, region, measure, max(date) as last_move from moves group by all) as streams
        using (source, region)
    -- Tests go on where nobody is infected.
    where is_own or streams.measure <> 'tests'
),

totals as (
    select
        number,
        probes.measure,
        is_own,
        point,
        day,
        date as move_date,
        coalesce(risen + coalesce(next_count * (day - date) / (next_date - date), 0), 0) as total
    from probes
    asof left join moves
        on (probes.source = moves.source and probes.region = moves.region and probes.measure = moves.measure)
        and day >= date
),

rises as (
    select
        number,
        is_own,
        {%- for point in ['month', 'fortnight', 'week', 'start', 'soon', 'end', 'next', 'later'] %}
        max(total) filter (point = '{{ point }}') as at_{{ point }},
        {%- endfor %}
        max(day) filter (point = 'next') as week_back_ends,
        max(move_date) filter (point = 'next') as week_backs_last_move,
        max(day) filter (point = 'later') - week_back_ends as days_later
    from totals
    group by number, measure, is_own
),

paced as (
    select
        still.*,
        (last_zero_date - date) / 7 as weeks,
        at_start - at_month as last_month,
        -- One late batch sets no pace.
        least(at_start - at_week, greatest(at_week - at_fortnight, (at_fortnight - at_month) / 2)) as pace,
        (at_start - at_fortnight + 1) / (at_fortnight - at_month + 1) as fortnights_change,
        if(fortnights_change < 0.6, sqrt(fortnights_change), 1) as weekly_decline,
        coalesce(7 * (at_later - at_next) / nullif(days_later, 0), pace) as pace_after,
        -- How much of its earlier pace the liveliest other stream keeps up, both at first and throughout.
        (
            select max(least(
                least((at_soon - at_start) / least(weeks, 3), (at_end - at_start) / weeks)
                / ((at_start - at_month + 1) / 4),
                1
            ))
            from rises
            where rises.number = still.number and not is_own and at_end - at_start >= 10
        ) as others_pace,
        -- The first week back, for catching up may take a few days.
        at_next - at_start as back_count,
        (own_days + (week_back_ends - next_date)) / 7 as back_weeks,
        (next_date - date - own_days) / 7 as gap_weeks,
        week_backs_last_move
    from still
    inner join rises using (number)
    where is_own
),

expected as (
    select
        *,
        {%- for name, weeks in [('missed', 'weeks'), ('missed_at_once', 'least(weeks, 2)')] %}
        pace * if(
            weekly_decline = 1, {{ weeks }}, weekly_decline * (1 - weekly_decline ** {{ weeks }}) / (1 - weekly_decline)
        ) as {{ name }},
        {%- endfor %}
        -- Its usual count lies between the pace before the standstill and that after it.
        back_weeks * pace_after * ((pace + 1) / (pace_after + 1)) ** (1.5 / (gap_weeks + 2.5)) as own_count,
        -- Its count is nearer, as a ratio, to that of all the days than to that of its own.
        next_date is not null
        and next_covered_days is null
        and back_count >= 10
        and back_count ** 2 >= own_count * (own_count + sqrt(pace * pace_after) * gap_weeks) as catches_up,
        missed_at_once >= 20 or last_month >= 8 and missed * coalesce(others_pace, 0) >= 20 as stops_dead
    from paced
),

doubted as (
    select *
    from expected
    qualify
        stops_dead
        or catches_up and missed >= 10
        -- A small stream that stops together with a large one stopped for the same reason.
        or last_month >= 4 and bool_or(stops_dead and measure <> 'tests') over (
            partition by source, region, last_zero_date order by date
            range between interval 7 days preceding and interval 7 days following
        )
)

select
    source,
    region,
    measure,
    date + 1 as first_date,
    if(catches_up and next_count < 2 / 3 * back_count, week_backs_last_move - 1, last_zero_date) as last_date,
    -- A fall hides what the days added.
    case when next_date is null then 'ended' when catches_up or next_count = 0 then 'late' else 'resumed' end
        as outcome,
    if(outcome = 'resumed', next_date - own_days, null) as last_unknown_date
from doubted
where not {{ is_vetoed('overrides', 'doubted.region', 'doubted.measure', 'date + 1', 'last_zero_date') }}
