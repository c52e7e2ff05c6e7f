with figures as (
    select
        *,
        case quantity when 'ifr' then 2 when 'cumulative_infections' then 0 else 1 end as digits,
        if(quantity in ('ifr', 'ever_infected_share'), 100, 1) as scale
    from published_figures
    where method = 'sir'
)

select
    figure || coalesce(' by ' || date, '') || if(scale = 100, ', %', '') as "Quantity",
    flagged(region, fit_status) as "Region",
    bounded(published, published_lower, published_upper, digits, scale := scale) as "Published",
    if(is_comparable, bounded(estimate, estimate_lower, estimate_upper, digits, scale := scale), null) as "Ours"
from figures
order by digits desc, quantity, region
