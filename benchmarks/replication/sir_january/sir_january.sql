select
    flagged(state, fit_status) as "State",
    bounded(ifr, ifr_lower, ifr_upper, 2, scale := 100) as "IFR, %",
    bounded(ifr_pct, ifr_pct_lower, ifr_pct_upper, 2) as "Published",
    bounded(ever_infected_share, ever_infected_share_lower, ever_infected_share_upper, 1, scale := 100)
        as "Ever infected, %",
    bounded(ever_infected_pct, ever_infected_pct_lower, ever_infected_pct_upper, 1) as "Published",
    bounded(undercount_factor, undercount_factor_lower, undercount_factor_upper, 1) as "Infections per case",
    bounded(undercount, undercount_lower, undercount_upper, 1) as "Published"
from reference('irons_raftery_2021_01_06.csv')
left join region_summary on method = 'sir' and region = state and as_of = '2021-01-06'
order by state
