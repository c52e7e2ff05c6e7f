-- How many had been infected in each place by a date?
-- This date is the last that surveys hold for most places. Weeks end on Saturday. Shares run from 0 to 1.
select
    name, as_of, round(columns('^people_infected'))::bigint, columns('^ever_infected_share'),
    interval_level, method, caveat
from marts.answers
where {{ main_places() }} and {{ surveyed_week(main_places()) }} between week_ending - 6 and week_ending
order by population desc
