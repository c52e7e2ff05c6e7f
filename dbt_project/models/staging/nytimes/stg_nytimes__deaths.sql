with deaths as (select * from {{ source('raw', 'nytimes_deaths') }})

-- Neither cleaned nor cut at the run's last date: no method fits these, and projections are held against them.
select
    region,
    date,
    deaths as cumulative_deaths,
    deaths - lag(deaths) over (partition by region order by date) as new_deaths
from deaths
where deaths is not null
