with countries as (
    select * replace (iso3 as region)
    from {{ ref('countries') }}
    where iso3 in (select country from {{ source('raw', 'regions') }})
),

ages as ({{ country_ages('countries') }})

select region as country, least(age, 85) as age, sum(population) as population
from ages
group by all
order by country, age
