with ages as (select * from {{ source('raw', 'census_ages') }})

select region, age, population from ages
