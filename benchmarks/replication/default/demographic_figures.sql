with published as (
    select *, row_number() over () as place, if(quantity = 'ifr_pct', 2, 1) as digits
    from reference('sanchez_romero_2021.csv')
)

select
    case quantity when 'ifr_pct' then 'IFR' when 'detected_pct' then 'Detected' else 'Ever infected' end as "Quantity",
    flagged(state, fit_status) as "State",
    bounded(estimate, lower, upper, digits) as "Published",
    case quantity
        when 'ifr_pct' then bounded(ifr, ifr_lower, ifr_upper, 2, scale := 100)
        when 'detected_pct' then bounded(detected_share, detected_share_lower, detected_share_upper, 1, scale := 100)
        else bounded(ever_infected_share, ever_infected_share_lower, ever_infected_share_upper, 1, scale := 100)
    end as "Ours"
from published
left join demographic_estimates on region = state
order by place
