with delays as (select * from {{ source('estimates', 'deconvolution_delays') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'deconvolution')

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
left join fits using (region)
order by region, delay, date
