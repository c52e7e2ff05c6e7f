-- Do the two estimates of the fatality rate agree?
select
    region,
    sir.ifr as sir, sir.ifr_lower as sir_lower_95, sir.ifr_upper as sir_upper_95,
    ages.ifr as by_age, ages.ifr_lower as by_age_lower_90, ages.ifr_upper as by_age_upper_90,
    sir.fit_status as sir_status, ages.fit_status as by_age_status
from marts.region_summary as sir
inner join marts.region_summary as ages using (region)
where sir.method = 'sir' and ages.method = 'demographic_ifr'
order by abs(ln(sir.ifr / ages.ifr)) desc
