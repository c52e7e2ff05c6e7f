{{ with_fit_status(source('estimates', 'demographic_ifr_ages'), ref('int_fits'), 'demographic_ifr') }}
order by region, age
