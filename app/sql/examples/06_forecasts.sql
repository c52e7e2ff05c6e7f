-- What will the next weeks' reports be?
-- Horizon -1 is the newest reported week, once revised. Visits are a share of emergency visits.
select
    name, stream, week_ending, horizon,
    max(value) filter (quantile_level = 0.5) as median,
    max(value) filter (quantile_level = 0.025) as lower_95,
    max(value) filter (quantile_level = 0.975) as upper_95
from marts.forecasts
inner join marts.regions using (region)
where region = {{ largest('forecasts') }}
group by all
order by stream, week_ending
