-- Where were the most infections missed?
select
    name, as_of, undercount_factor, undercount_factor_lower, undercount_factor_upper,
    interval_level, fit_status
from marts.region_summary
inner join marts.regions using (region)
where method = 'sir'
order by undercount_factor desc
