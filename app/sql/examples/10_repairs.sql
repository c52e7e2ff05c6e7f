-- Which reports did cleaning change most, and why?
select source, region, date, measure, value_before, value_after, reason
from marts.data_repairs
where is_cause and measure = 'deaths'
order by abs(value_after - value_before) desc
limit 20
