-- Which reports did cleaning change most, and why?
-- A null value_after is a report that now counts as unknown.
select name, source, date, measure, value_before, value_after, reason
from marts.data_repairs
inner join marts.regions using (region)
where is_cause
qualify row_number() over (partition by measure order by abs(ifnull(value_after, 0) - value_before) desc) <= 10
order by measure, abs(ifnull(value_after, 0) - value_before) desc
