with census as (select * from {{ source('raw', 'census_ages') }}),

supplied as (select * from {{ source('raw', 'ages') }}),

regions as (select * from {{ source('raw', 'regions') }}),

countries as (
    select
        country,
        age,
        population / sum(population) over (partition by country) as share,
        population / sum(population) over (partition by country, age >= 65) as share_of_side
    from {{ ref('int_own_country_ages') }}
),

borrowed as (
    select
        region,
        age,
        -- The region's own share over 65 stands, and its country's ages fill in each side of it.
        round(
            population * coalesce(share_of_side * if(age >= 65, share_over_65, 1 - share_over_65), share)
        )::bigint as population
    from regions
    inner join countries using (country)
    where population is not null
)

select region, age, population from supplied
union all
select region, age, population from (from census union all by name from borrowed) anti join supplied using (region)
order by region, age
