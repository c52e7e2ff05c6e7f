with census as (select * from {{ source('raw', 'census_ages') }}),

supplied as (select * from {{ source('raw', 'ages') }})

select region, age, population from supplied
union all
select region, age, population from census anti join supplied using (region)
order by region, age
