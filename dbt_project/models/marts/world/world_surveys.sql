select surveys.*, is_simulated
from {{ ref('int_country_surveys') }} as surveys
cross join {{ ref('stg_run__settings') }}
order by region, survey_date, survey
