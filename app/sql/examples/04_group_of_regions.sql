-- An interval for any group of regions and days
-- Add within each draw, then take quantiles. Never add bounds.
with totals as (
    select draw, sum(infections) as infections, max(fit_status) as fit_status
    from marts.sir_draws
    where region in ('IN', 'OH') and date between '2020-10-01' and '2020-12-31'
    group by draw
)
select
    median(infections) as infections,
    quantile_cont(infections, 0.025) as lower_95,
    quantile_cont(infections, 0.975) as upper_95,
    max(fit_status) as fit_status
from totals
