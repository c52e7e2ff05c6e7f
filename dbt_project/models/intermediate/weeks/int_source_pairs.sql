with offers as (
    select * from {{ ref('int_joint_offers') }} where stream <> 'tests' and source <> 'reports' and not is_first_total
),

weeks as (
    select source, preference, region, stream, {{ each_week('week_ending', 'weeks') }} as week_ending, count / weeks as count
    from offers
),

pairs as (
    select
        region,
        stream,
        week_ending,
        weeks.source,
        others.source as other_source,
        weeks.count,
        others.count as other_count,
        {{ exact_sum('weeks.count', over='five_weeks') }} as total,
        {{ exact_sum('others.count', over='five_weeks') }} as other_total
    from weeks
    inner join weeks as others using (region, stream, week_ending)
    where weeks.preference < others.preference
    window five_weeks as (
        partition by region, stream, weeks.source, others.source order by week_ending {{ weeks_around(2, 2) }}
    )
),

gaps as (
    select
        *,
        greatest(count, other_count) > 1.5 * least(count, other_count)
        and {{ clearly_above('greatest(count, other_count)', 'least(count, other_count)') }} as week_differs,
        greatest(total, other_total) > 1.2 * least(total, other_total)
        and {{ clearly_above('greatest(total, other_total)', 'least(total, other_total)') }} as level_differs,
        -- A dispute lasts until the two are within a tenth, so that going back to the usual source makes no step.
        case
            when week_differs then sign(count - other_count)
            when greatest(total, other_total) > 1.1 * least(total, other_total) then sign(total - other_total)
            else 0
        end as side,
        side is distinct from lag(side) over pair or week_ending - lag(week_ending) over pair > 56 as is_new_side
    from pairs
    window pair as (partition by region, stream, source, other_source order by week_ending)
),

stretches as (
    select
        *,
        max(week_ending) filter (is_new_side) over (
            partition by region, stream, source, other_source order by week_ending
        ) as first_week
    from gaps
)

select
    * exclude (total, other_total, week_differs, level_differs, side, is_new_side),
    bool_or(week_differs or level_differs) over (
        partition by region, stream, source, other_source, first_week order by week_ending {{ weeks_so_far() }}
    ) as is_disputed
from stretches
