-- How many infections were there in each year?
-- Reinfections count. A year is the weeks that end in it, and the first and last may be partial.
{% set region = largest('joint_draws') %}
{% set tail = tail('joint_draws', [region]) %}
with draws as (
{% if has_draws_of() %}
    from draws_of({{ [region] }}, null, null)
{% else %}
    from marts.joint_draws where region = {{ region }}
{% endif %}
),
totals as (select year(week_ending) as year, draw, sum(infections) as total from draws group by all),
intervals as (
    -- The k-th of n draws has the share k / (n + 1) below it, so these quantiles hold 95%.
    select year, quantile_cont(total, {{ tail }}) as lower_95, quantile_cont(total, 1 - {{ tail }}) as upper_95
    from totals group by year
)
select
    name, year, count(*) as weeks, round(sum(infections))::bigint as infections,
    round(lower_95)::bigint as lower_95, round(upper_95)::bigint as upper_95
from marts.answers
semi join draws using (region, week_ending)
inner join intervals on year = year(week_ending)
group by all
order by name, year
