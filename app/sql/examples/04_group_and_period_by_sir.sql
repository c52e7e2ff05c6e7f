-- What is the total for a group of places and a period, by the Bayesian SIR method?
-- Add within each draw, then take quantiles. Never add bounds. The joint model has not been run here.
{% if one('select count(*) from marts.region_summary where method = ? and fit_status <> ?', 'joint', 'failed') %}
{{ does_not_apply() }}
{% endif %}
{% set regions = neighbours('sir_draws') %}
{% set first_day, last_day = period(regions, 'sir_draws', 'date') %}
with totals as (
    select draw, sum(infections) as total
    from marts.sir_draws
    where list_contains({{ regions }}, region) and date between {{ first_day }} and {{ last_day }}
    group by draw
)
select
    round(median(total))::bigint as infections,
    round(quantile_cont(total, 0.025))::bigint as lower_95,
    round(quantile_cont(total, 0.975))::bigint as upper_95
from totals
