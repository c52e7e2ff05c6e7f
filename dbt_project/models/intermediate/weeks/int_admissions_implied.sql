with offers as (select * from {{ ref('int_joint_offers') }} where not is_first_total),

pairs as (select * from {{ ref('int_source_pairs') }}),

weeks as (
    select region, stream, week as week_ending, arg_min(count / weeks, preference) as count
    from (select *, {{ each_week('week_ending', 'weeks') }} as week from offers)
    group by all
),

-- Cases are reported in about the week of the admissions, and deaths follow over the next three.
witnesses as (
    select
        region,
        stream as witness,
        week_ending,
        round(if(
            stream = 'cases',
            avg(count) over (series {{ weeks_around(1, 1) }}),
            avg(count) over (series {{ weeks_around(0, 3) }})
        ), 6) as witness_count
    from weeks
    where stream in ('cases', 'deaths')
    window series as (partition by region, stream order by week_ending)
),

compared as (
    select region, stream, week_ending, week_ending as last_compared, bool_or(is_disputed) as is_disputed
    from pairs
    group by all
),

rates as (
    select
        region,
        witness,
        week_ending,
        witness_count,
        -- A dispute does not end because one side is missing for a while.
        if(is_disputed and week_ending - last_compared <= 56, null, ln((count + 0.5) / witness_count)) as log_rate
    from weeks
    inner join witnesses using (region, week_ending)
    asof left join compared using (region, stream, week_ending)
    where stream = 'admissions' and witness_count >= 2
),

-- The rate of the middle region, in the weeks when most regions' admissions are not in dispute.
peers as (
    select
        witness,
        week_ending,
        count(log_rate) as undisputed,
        if(2 * undisputed >= count(*), median(log_rate), null) as usual
    from rates
    group by witness, week_ending
),

usual_rates as (
    select
        witness,
        week_ending,
        usual is not null and undisputed >= 5 as has_peers,
        coalesce(
            last_value(usual ignore nulls) over (partition by witness order by week_ending),
            last_value(usual ignore nulls) over (partition by witness order by week_ending desc)
        ) as usual_log_rate
    from peers
),

-- How far the region stood from the others in its last 13 undisputed weeks. Fewer count for less, and under 4 for nothing.
own_levels as (
    select
        region,
        witness,
        week_ending,
        {{ exact_sum('(log_rate - usual_log_rate)', over='lately') }} / (count(*) over lately + 2) as own_level
    from rates
    inner join usual_rates using (witness, week_ending)
    where log_rate is not null and usual_log_rate is not null
    window lately as (partition by region, witness order by week_ending rows 12 preceding)
    qualify count(*) over lately >= 4
)

select
    region,
    witness,
    week_ending,
    has_peers,
    witness_count * exp(usual_log_rate) as at_usual_rate,
    at_usual_rate * exp(coalesce(last_value(own_level ignore nulls) over so_far, 0)) as at_own_rate
from rates
inner join usual_rates using (witness, week_ending)
-- DuckDB would run an asof join here as a nested loop.
left join own_levels using (region, witness, week_ending)
where usual_log_rate is not null
window so_far as (partition by region, witness order by week_ending)
