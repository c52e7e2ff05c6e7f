with delays as ({{ with_fit_status(source('estimates', 'deconvolution_delays'), ref('int_fits'), 'deconvolution') }})

select
    region,
    date,
    delay,
    basis,
    line_list_weight,
    region_rows,
    national_rows,
    region_weight,
    mean_days,
    sd_days,
    gamma_shape,
    gamma_scale,
    range(first_delay_days, first_delay_days + len(probabilities))::tinyint[] as delay_days,
    probabilities,
    fit_status,
    is_simulated
from delays
order by region, delay, date
