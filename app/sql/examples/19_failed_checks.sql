-- Which fits failed a check, and why?
select name, method, check_name, detail
from marts.fit_checks
inner join marts.regions using (region)
where not passed and level is distinct from 'county'
order by population desc, method, check_name
