with simulated as (select * from {{ source('raw', 'simulated_truth') }}),

summaries as (select * from {{ ref('region_summary') }}),

days as (select * from {{ ref('infections_daily') }}),

weeks as (select * from {{ ref('infections_weekly') }}),

truth as (
    select
        * replace (coalesce(reinfections, 0) as reinfections),
        cumulative_infections - sum(coalesce(reinfections, 0)) over (partition by region order by date) as people
    from simulated
),

-- A method that counts from a given day is held to the truth counted from that day.
counted as (
    select
        method,
        truth.* replace (
            {%- for total in ['cumulative_infections', 'people'] %}
            case
                when counted_from is null then truth.{{ total }}
                when truth.date >= counted_from then truth.{{ total }} - coalesce(eve.{{ total }}, 0)
            end as {{ total }}{{ ',' if not loop.last }}
            {%- endfor %}
        )
    from truth
    inner join summaries on summaries.region = truth.region
    left join truth as eve on eve.region = truth.region and eve.date = counted_from - 1
),

-- Counties have weeks only, whose totals to date are those of their Saturdays.
estimated as (
    select * from days
    union all by name
    select
        method,
        region,
        week_ending as date,
        columns('^(cumulative_infections|ever_infected_share)'),
        interval_level
    from weeks
    anti join days using (method, region)
),

midweeks as (select method, region, week_ending - 3 as date, columns('^prevalence') from weeks),

saturdays as (select method, region, week_ending as date, columns('^(recently_infected|reinfected)_share') from weeks)

select
    method,
    region,
    date,
    {%- for quantity in ['infections', 'cumulative_infections', 'reproduction_number'] %}
    counted.{{ quantity }} as true_{{ quantity }},
    estimated.{{ quantity }},
    estimated.{{ quantity }}_lower,
    estimated.{{ quantity }}_upper,
    {%- endfor %}
    counted.ifr as true_ifr,
    summaries.ifr,
    summaries.ifr_lower,
    summaries.ifr_upper,
    coalesce(estimated.interval_level, summaries.interval_level) as interval_level,
    summaries.fit_status,
    summaries.is_simulated,
    summaries.counted_from,
    counted.infections - counted.reinfections as true_first_infections,
    counted.reinfections as true_reinfections,
    counted.people / summaries.population as true_ever_infected_share,
    estimated.ever_infected_share,
    estimated.ever_infected_share_lower,
    estimated.ever_infected_share_upper,
    counted.prevalence as true_prevalence,
    midweeks.* exclude (method, region, date),
    counted.recently_infected_share as true_recently_infected_share,
    counted.reinfected_share as true_reinfected_share,
    saturdays.* exclude (method, region, date)
from counted
inner join summaries using (method, region)
left join estimated using (method, region, date)
left join midweeks using (method, region, date)
left join saturdays using (method, region, date)
order by method, region, date
