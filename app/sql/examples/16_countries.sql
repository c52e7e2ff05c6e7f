-- Which countries missed the most infections?
-- This date is the last that surveys hold for most of them.
-- Most have no national survey, and borrow their level. Do not rank those whose intervals overlap.
{% set abroad = "level = 'nation' and region <> 'US'" %}
select name, income_group, as_of, columns('^undercount_factor'), ever_infected_share, basis, caveat
from marts.answers
inner join marts.regions using (region, name, level)
where level = 'nation' and {{ surveyed_week(abroad) }} between week_ending - 6 and week_ending
    and undercount_factor is not null
order by undercount_factor desc
