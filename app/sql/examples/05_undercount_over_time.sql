-- How did the undercount fall as testing grew?
select
    date, undercount_factor, undercount_factor_lower, undercount_factor_upper,
    interval_level, fit_status
from marts.infections_daily
where method = 'sir' and region = 'IN' and date = last_day(date)
order by date
