-- Does a model beat doubling the reported cases?
select
    yardstick, method, outcome, observations, median_abs_error, rival_median_abs_error,
    regions_closer, regions_further
from marts.scorecard_matchups
where rival = 'twice_reported_cases'
order by yardstick, method
