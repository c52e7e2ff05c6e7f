with eras as (select * from {{ source('estimates', 'deconvolution_eras') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'deconvolution')

select
    eras.*,
    -- A short era can hold a downward revision that outweighs its reports.
    {%- for bound, opposite in [('', ''), ('_lower', '_upper'), ('_upper', '_lower')] %}
    case when reported_cases >= 0 then reported_cases / infections{{ opposite }} end as detected_share{{ bound }},
    {%- endfor %}
    fit_status,
    is_simulated
from eras
left join fits using (region)
order by region, first_date
