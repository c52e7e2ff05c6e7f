with regions as (select * from {{ ref('int_regions') }}),

counties as (select * from {{ ref('int_counties') }}),

countries as (select * from {{ ref('int_countries') }}),

us_regions as (select * from {{ ref('us_regions') }}),

listed as (select region from {{ ref('countries') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

places as (
    select
        region,
        coalesce(regions.name, countries.name) as name,
        coalesce(regions.parent, countries.parent) as parent,
        coalesce(regions.population, countries.population) as population,
        fips,
        case
            when fips is not null then if(region = 'US', 'nation', 'state')
            when countries.region is null then null
            when countries.parent is null then 'world'
            when region in (from listed) then 'nation'
            else 'other'
        end as level,
        income_group
    from regions
    full join countries using (region)
    left join (select region, fips from us_regions cross join settings where not has_own_regions) using (region)
    union all by name
    select region, name, parent, population, region as fips, 'county' as level, note from counties
)

select region, name, parent, population, is_simulated, fips, level, note, income_group
from places
cross join settings
order by region
