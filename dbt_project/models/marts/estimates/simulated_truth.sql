with truth as (select * from {{ source('raw', 'simulated_truth') }}),

summaries as (select * from {{ ref('region_summary') }}),

days as (select * from {{ ref('infections_daily') }}),

-- A method that counts from a given day is held to the truth counted from that day.
counted as (
    select
        method,
        truth.* replace (
            case
                when counted_from is null then truth.cumulative_infections
                when truth.date >= counted_from
                    then truth.cumulative_infections - coalesce(eve.cumulative_infections, 0)
            end as cumulative_infections
        )
    from truth
    inner join summaries on summaries.region = truth.region
    left join truth as eve on eve.region = truth.region and eve.date = counted_from - 1
)

select
    method,
    region,
    date,
    {%- for quantity in ['infections', 'cumulative_infections', 'reproduction_number'] %}
    counted.{{ quantity }} as true_{{ quantity }},
    days.{{ quantity }},
    days.{{ quantity }}_lower,
    days.{{ quantity }}_upper,
    {%- endfor %}
    counted.ifr as true_ifr,
    summaries.ifr,
    summaries.ifr_lower,
    summaries.ifr_upper,
    coalesce(days.interval_level, summaries.interval_level) as interval_level,
    summaries.fit_status,
    summaries.is_simulated,
    summaries.counted_from
from counted
inner join summaries using (method, region)
left join days using (method, region, date)
order by method, region, date
