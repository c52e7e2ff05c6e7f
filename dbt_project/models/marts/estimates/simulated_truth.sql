with truth as (select * from {{ source('raw', 'simulated_truth') }}),

summaries as (select * from {{ ref('region_summary') }}),

days as (select * from {{ ref('infections_daily') }})

select
    method,
    region,
    date,
    {%- for quantity in ['infections', 'cumulative_infections', 'reproduction_number'] %}
    truth.{{ quantity }} as true_{{ quantity }},
    days.{{ quantity }},
    days.{{ quantity }}_lower,
    days.{{ quantity }}_upper,
    {%- endfor %}
    truth.ifr as true_ifr,
    summaries.ifr,
    summaries.ifr_lower,
    summaries.ifr_upper,
    coalesce(days.interval_level, summaries.interval_level) as interval_level,
    summaries.fit_status,
    summaries.is_simulated
from truth
inner join summaries using (region)
left join days using (method, region, date)
order by method, region, date
