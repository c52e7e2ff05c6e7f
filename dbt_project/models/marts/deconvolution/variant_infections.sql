with variants as (select * from {{ source('estimates', 'deconvolution_variants') }}),

days as (select * from {{ ref('deconvolution_daily') }})

select
    region,
    date,
    variant,
    sequence_share,
    infection_share,
    -- One reporting ratio scales all variants, so each takes its share of the bounds too.
    {%- for column in ['deconvolved_cases', 'infections', 'infections_lower', 'infections_upper'] %}
    infection_share * {{ column }} as {{ column }},
    {%- endfor %}
    interval_level,
    is_extrapolated,
    fit_status,
    is_simulated
from variants
inner join days using (region, date)
order by region, date, variant
