select
    '`' || method || '` on `' || yardstick || '`' as "Method and surveys",
    percent(median_abs_error) as "Error",
    percent(baseline_median_abs_error) as "Error of twice the cases",
    percent(coverage) as "Coverage"
from scorecard
where yardstick in ('donor', 'commercial') and not is_baseline and method <> 'joint'
order by method, yardstick
