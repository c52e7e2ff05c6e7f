-- An interval for any group of places and weeks
-- Add within each draw, then take quantiles. Never add bounds. Counties go by their FIPS codes.
with totals as (
    select draw, sum(infections) as infections
    from draws_of(['IN', 'OH'], '2020-10-01', '2020-12-31')
    group by draw
)
select
    median(infections) as infections,
    quantile_cont(infections, 0.025) as lower_95,
    quantile_cont(infections, 0.975) as upper_95
from totals
