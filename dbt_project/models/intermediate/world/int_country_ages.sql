with countries as (select * from {{ ref('countries') }} semi join {{ ref('int_countries') }} using (region))

{{ country_ages('countries') }}
order by region, age
