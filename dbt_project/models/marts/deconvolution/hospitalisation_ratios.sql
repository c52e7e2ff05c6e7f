with ratios as ({{ with_fit_status(source('estimates', 'deconvolution_hospitalisation'), ref('int_fits'), 'deconvolution') }}),

best_lags as (select signal, lag_days from {{ ref('lag_correlations') }} where is_best),

days as (select * from {{ source('estimates', 'deconvolution_days') }}),

per_infection as (
    select ratios.* exclude (chr), lag_days as infection_lag_days
    from ratios
    inner join best_lags using (lag_days)
    where signal = 'infections'
),

per_case as (
    select region, date, chr, lag_days as case_lag_days
    from ratios
    inner join best_lags using (lag_days)
    where signal = 'reported_cases'
),

flagged as (
    select
        region,
        date as infection_date,
        bool_or(is_extrapolated) over (
            partition by region order by date rows between 15 preceding and 15 following
        ) as is_extrapolated
    from days
)

select
    per_infection.region,
    date,
    ihr::double as ihr,
    ihr_lower::double as ihr_lower,
    ihr_upper::double as ihr_upper,
    chr::double as chr,
    infection_lag_days,
    case_lag_days,
    interval_level,
    coalesce(flagged.is_extrapolated, true) as is_extrapolated,
    fit_status,
    is_simulated
from per_infection
left join per_case using (region, date)
left join flagged on flagged.region = per_infection.region and infection_date = date - infection_lag_days
order by per_infection.region, date
