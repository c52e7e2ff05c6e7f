select
    '`' || yardstick || '`' as "Yardstick",
    '`' || method || '`' as "Method",
    coalesce(rank::varchar, if(is_held_out, 'Unranked', 'Not held out')) as "Rank",
    fixed(observations, 0) as "Results",
    strftime(last_survey_date, '%Y-%m') as "Last survey",
    percent(median_abs_error) as "Error",
    percent(baseline_median_abs_error) as "2× cases",
    signed_percent(bias, 0) as "Bias",
    coalesce(fixed(rank_correlation, 2), '') as "Correlation",
    coalesce(percent(coverage), '') as "Coverage"
from scorecard
where yardstick in ('donor', 'commercial') or (yardstick = 'small_surveys' and method in ('sir', 'bias_analysis'))
order by yardstick, rank, is_baseline, method
