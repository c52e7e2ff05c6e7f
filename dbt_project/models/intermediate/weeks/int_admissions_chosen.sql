with offers as (select * from {{ ref('int_joint_offers') }} where stream = 'admissions' and source <> 'reports'),

verdicts as (select * from {{ ref('int_source_verdicts') }} where stream = 'admissions'),

implied as (select * from {{ ref('int_admissions_implied') }} where has_peers),

overrides as (select * from {{ source('raw', 'backlog_overrides') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

-- Each source's weeks beside another source.
meetings as (
    select
        region,
        side.source,
        week_ending,
        count(*) filter (sound_source <> side.source) as losses,
        bool_or(sound_source = side.source) as wins,
        min(sound_source) filter (sound_source <> side.source) as lost_to,
        min((side.other_count + 0.5) / (side.count + 0.5)) filter (sound_source <> side.source) as ratio
    from (
        select
            region,
            week_ending,
            sound_source,
            unnest([
                {'source': source, 'count': count, 'other_count': other_count},
                {'source': other_source, 'count': other_count, 'other_count': count}
            ]) as side
        from verdicts
    )
    group by all
),

ranked as (
    select
        *,
        ln((lead(count) over series + 0.5) / (count + 0.5))
        - coalesce(ln((count + 0.5) / (lag(count, 2) over series + 0.5)) / 2, 0) as next_step,
        median(coalesce(ratio, 1)) over (series {{ weeks_around(2, 0) }}) as recent_ratio,
        losses > 0 or losses = 0 and wins is not true as loses_or_agrees,
        row_number() over (partition by region, week_ending order by losses, preference) = 1 as is_best
    from offers
    left join meetings using (region, source, week_ending)
    window series as (partition by region, source order by week_ending)
),

-- A source that takes over in the middle of a dispute, as when the sound one ends, begins at that one's level and
-- returns to its own in 26 weeks. That is needless if it steps to that level by itself.
handovers as (
    select
        region,
        source,
        week_ending,
        week_ending as last_compared,
        lost_to as joined_to,
        if(lost_to is not null and abs(next_step - ln(recent_ratio)) > abs(next_step), recent_ratio, 1)
            as first_factor
    from ranked
    where loses_or_agrees
),

best as (
    select
        region,
        source,
        week_ending,
        joined_to,
        round(count * coalesce(first_factor ** greatest(1 - (week_ending - last_compared) / 182, 0), 1), 6) as joined
    from (from ranked where is_best)
    asof left join handovers using (region, source, week_ending)
),

witnessed as (
    select region, week_ending, min(at_usual_rate) as least_implied, max(at_usual_rate) as most_implied
    from implied
    where (select screens_reports from settings)
    group by all
    -- One stream alone could itself be the faulty one.
    having count(*) = 2
),

levels as (
    select
        *,
        {{ exact_sum('joined', over='five_weeks') }} as total,
        {{ exact_sum('least_implied', over='five_weeks') }} as least_total,
        {{ exact_sum('most_implied', over='five_weeks') }} as most_total,
        case when total > 1.5 * most_total then 1 when total < least_total / 1.5 then -1 else 0 end as side,
        total > 2 * most_total and {{ clearly_above('total', '2 * most_total') }}
        or total < least_total / 2 and {{ clearly_above('least_total / 2', 'total') }} as is_far_out,
        count(*) over five_weeks as weeks_seen
    from best
    inner join witnessed using (region, week_ending)
    window five_weeks as (partition by region order by week_ending {{ weeks_around(2, 2) }})
),

stretches as (
    select *, max(week_ending) filter (is_new_side) over (partition by region order by week_ending) as first_week
    from (
        select *, side is distinct from lag(side) over (partition by region order by week_ending) as is_new_side
        from levels
    )
),

vetoed as (
    select region, first_week
    from stretches
    where {{ is_vetoed('overrides', 'stretches.region', "'admissions'", 'week_ending - 6', 'week_ending') }}
),

-- Admissions can lead cases and deaths for a week or two of a steep rise, so it takes three weeks.
wrong_levels as (
    select region, week_ending, least_implied, most_implied
    from stretches
    anti join vetoed using (region, first_week)
    qualify count(*) filter (is_far_out and weeks_seen = 5) over (
        partition by region, first_week order by week_ending {{ weeks_so_far() }}
    ) >= 3
)

select
    region,
    ranked.source,
    week_ending,
    count as offered_count,
    case
        when wrong_levels.region is not null and (is_best or lost_to is null) then 'wrong_level'
        when not is_best and lost_to is not null then 'other_source'
        when is_best and abs(joined - count) > 1e-6 then 'joined'
    end as rule,
    is_best and wrong_levels.region is null as is_used,
    if(wrong_levels.region is null, joined, null) as used_count,
    if(is_best, joined_to, lost_to) as sound_source,
    least_implied,
    most_implied
from ranked
inner join best using (region, week_ending)
left join wrong_levels using (region, week_ending)
