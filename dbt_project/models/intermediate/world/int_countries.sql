with countries as (select * from {{ ref('countries') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

listed as (select region, max(name) as name from {{ source('raw', 'who_reports') }} group by region),

cases as (select distinct region from {{ ref('int_country_counts') }} where stream = 'cases' and count > 0),

places as (
    select
        coalesce(countries.region, listed.region) as region,
        coalesce(countries.name, listed.name) as name,
        'WORLD' as parent,
        population,
        income_group,
        subregion,
        case
            when countries.region is null then 'It is in the WHO''s file, but is not a country or territory.'
            when listed.region is null then 'The WHO''s file has no reports of its own for it.'
            when population is null then 'The United Nations give no population by age for it.'
            when cases.region is null then 'It has not reported a single case to the WHO.'
        end as reason
    from countries
    full join listed on countries.region = listed.region
    left join cases on listed.region = cases.region
)

select * from (
    select * from places
    union all by name
    select 'WORLD' as region, 'World' as name, sum(population)::bigint as population from places
)
where (select has_world from settings)
order by region
