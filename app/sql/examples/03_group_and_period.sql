-- What is the total for a group of places and a period, with its interval?
-- Add within each draw, then take quantiles. Never add bounds. A period is the weeks that end in it.
{% set regions = neighbours('joint_draws') %}
{% set first_day, last_day = period(regions) %}
with draws as (
{% if has_draws_of() %}
    from draws_of({{ regions }}, {{ first_day }}, {{ last_day }})
{% else %}
    from marts.joint_draws  -- It has no counties.
    where region in {{ regions }} and week_ending between {{ first_day }} and {{ last_day }}
{% endif %}
),
totals as (select draw, sum(infections) as total from draws group by draw),
weeks as (from marts.answers semi join draws using (region, week_ending))
{% set tail = tail('joint_draws', regions) %}
select
    string_agg(distinct name, ', ' order by name) as places,
    min(week_ending) as first_week_ending, max(week_ending) as last_week_ending,
    round(sum(infections))::bigint as infections,
    -- The k-th of n draws has the share k / (n + 1) below it, so these quantiles hold 95%.
    (select round(quantile_cont(total, {{ tail }}))::bigint from totals) as lower_95,
    (select round(quantile_cont(total, 1 - {{ tail }}))::bigint from totals) as upper_95
from weeks
