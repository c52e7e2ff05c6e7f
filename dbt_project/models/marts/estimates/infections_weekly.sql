{% set later_quantities = [
    'ever_infected_share', 'first_infections', 'reinfections', 'undercount_factor', 'detected_share',
    'admitted_share', 'ifr', 'reproduction_number'
] -%}
{% set people = ['recently_infected_share', 'reinfected_share'] -%}

with estimates as (select * from {{ source('estimates', 'weekly') }}),

fits as (select * from {{ ref('int_fits') }}),

bases as (select * from {{ source('estimates', 'bases') }}),

weekly_bases as (
    select *, {{ each_week('last_week', '(last_week - first_week) // 7 + 1') }} as week_ending from bases
),

widened as (
    select
        method,
        region,
        week_ending,
        max(days) as days,
        {{- widen_estimates(['infections', 'cumulative_infections'] + later_quantities + ['prevalence'] + people) }},
        max(if(quantity = 'chance_rising', estimate, null)) as chance_rising,
        coalesce(bool_or(columns('^is_')), false)
    from estimates
    group by method, region, week_ending
)

-- Columns are only ever added at the end, so that a program may read them by position.
select
    method,
    region,
    week_ending,
    days,
    columns('^(cumulative_)?infections'),
    interval_level,
    fit_status,
    is_simulated,
    counted_from,
    includes_reinfections,
    is_extrapolated,
    is_after_last_survey,
    columns('^({{ later_quantities | join("|") }})'),
    fit_reason,
    basis,
    caveat as basis_caveat,
    columns('^prevalence'),
    chance_rising,
    columns('^({{ people | join("|") }})')
from widened
left join fits using (method, region)
left join weekly_bases using (method, region, week_ending)
order by method, region, week_ending
