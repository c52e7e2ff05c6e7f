-- How well does each method predict surveys that it has not seen?
-- median_abs_error is relative to the survey's result. coverage is the share of results within the interval.
select yardstick, method, is_baseline, observations, regions, median_abs_error, bias, coverage
from marts.scorecard
where is_held_out
order by yardstick, median_abs_error
