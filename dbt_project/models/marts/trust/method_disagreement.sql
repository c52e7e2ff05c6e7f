with days as (select * from {{ ref('infections_daily') }}),

weeks as (select * from {{ ref('infections_weekly') }}),

summaries as (select method, region, population from {{ ref('region_summary') }}),

-- Only shares that count from the start of the epidemic, all read on the week's last day.
shares as (
    select
        'ever_infected_share' as quantity,
        method,
        region,
        date as week_ending,
        ever_infected_share as estimate,
        ever_infected_share_lower as lower,
        ever_infected_share_upper as upper,
        interval_level,
        fit_status,
        is_simulated
    from days
    where counted_from is null and date = {{ week_ending('date') }}
),

-- Only whole weeks by date of infection, which leaves out bias_analysis: it dates by report.
-- Per head, because two methods' totals may cover different regions.
incidence as (
    select
        'infections_per_100k' as quantity,
        method,
        region,
        week_ending,
        1e5 * infections / population as estimate,
        1e5 * infections_lower / population as lower,
        1e5 * infections_upper / population as upper,
        interval_level,
        fit_status,
        is_simulated
    from weeks
    inner join summaries using (method, region)
    where weeks.days = 7 and method <> 'bias_analysis' and population > 0
),

estimates as (
    select * from shares
    union all by name
    select * from incidence
)

select
    region,
    week_ending,
    quantity,
    string_agg(method, ', ' order by method) as methods,
    {%- for name, direction in [('lowest', 'asc'), ('highest', 'desc')] %}
    {%- set order = 'order by estimate ' ~ direction ~ ', method ' ~ direction %}
    first(method {{ order }}) as {{ name }}_method,
    first(estimate {{ order }}) as {{ name }},
    first(lower {{ order }}) as {{ name }}_lower,
    first(upper {{ order }}) as {{ name }}_upper,
    first(interval_level {{ order }}) as {{ name }}_interval_level,
    {%- endfor %}
    case when min(estimate) > 0 then max(estimate) / min(estimate) end as ratio,
    max(lower) <= min(upper) as intervals_overlap,
    case when bool_and(fit_status = 'ok') then 'ok' else 'warning' end as fit_status,
    bool_or(is_simulated) as is_simulated
from estimates
where estimate is not null and fit_status in ('ok', 'warning')
group by region, week_ending, quantity
having count(*) > 1
order by region, quantity, week_ending
