with settings as (select * from {{ ref('stg_run__settings') }})

select region, last_day(make_date(year, month, 1)) as end_date, expected_deaths, excess_deaths, is_predicted
from {{ source('raw', 'who_excess_deaths') }}
cross join settings
where year in (2020, 2021) and (through_date is null or end_date <= through_date)
