with populations as (select * from {{ source('raw', 'census_population') }})

select
    region,
    vintage::integer as vintage,
    year::integer as year,
    population::bigint as population
from populations
where population is not null
