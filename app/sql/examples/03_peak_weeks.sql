-- In which week did each region peak?
select
    region, method, week_ending, infections, infections_lower, infections_upper,
    interval_level, fit_status
from marts.infections_weekly
where method in ('sir', 'deconvolution') and days = 7 and not is_extrapolated
qualify row_number() over (partition by region, method order by infections desc) = 1
order by region, method
