select
    region,
    {{ exact_sum('expected_deaths') }} as expected_deaths,
    {{ exact_sum('excess_deaths') }} as excess_deaths,
    count(*) filter (not is_predicted) / count(*) as registered_share,
    max(end_date) as end_date
from {{ ref('stg_who_excess__months') }}
semi join {{ ref('int_countries') }} using (region)
group by region
order by region
