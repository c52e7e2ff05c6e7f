with correlations as ({{ with_fit_status(source('estimates', 'deconvolution_correlations'), ref('int_fits'), 'deconvolution') }}),

pooled as (
    select
        signal,
        lag_days,
        sum(correlation * days order by region) / sum(days) as correlation,
        count(*)::integer as regions,
        sum(days)::integer as region_days,
        case when bool_and(fit_status = 'ok') then 'ok' else 'warning' end as fit_status,
        bool_or(is_simulated) as is_simulated
    from correlations
    group by signal, lag_days
)

select
    signal,
    lag_days,
    correlation,
    row_number() over (partition by signal order by correlation desc, lag_days) = 1 as is_best,
    regions,
    region_days,
    fit_status,
    is_simulated
from pooled
order by signal, lag_days
