with us_regions as (select * from {{ ref('us_regions') }}),

own_regions as (select * from {{ source('raw', 'regions') }}),

populations as (select * from {{ ref('stg_census__populations') }}),

spans as (select * from {{ ref('int_report_spans') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

known as (
    -- A simulated nation has no other members than the simulated ones.
    select region from us_regions cross join settings where not is_simulated
    union
    select region from populations
    union
    select region from spans
),

nearest_to_2019 as (
    select region, population
    from populations
    qualify row_number() over (
        partition by region order by abs(year - 2019), abs(vintage - 2019), year, vintage
    ) = 1
)

select region, name, parent, population from own_regions
union all
select
    region,
    coalesce(us_regions.name, region) as name,
    us_regions.parent,
    nearest_to_2019.population
from known
left join us_regions using (region)
left join nearest_to_2019 using (region)
where not exists (from own_regions)
order by region
