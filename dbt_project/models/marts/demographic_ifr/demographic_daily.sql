{{ with_fit_status(source('estimates', 'demographic_ifr_days'), ref('int_fits'), 'demographic_ifr') }}
order by region, date
