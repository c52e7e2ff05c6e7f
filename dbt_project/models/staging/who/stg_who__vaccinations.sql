with settings as (select * from {{ ref('stg_run__settings') }}),

reports as (
    select
        region,
        date,
        first_dose_date,
        doses - coalesce(boosters, 0) as primary_doses,
        -- People who are under a tenth of the doses are only part of the country, as in China until mid-2021.
        if(first_doses < doses / 10, null, first_doses) as first_doses,
        if(people_vaccinated < doses / 10, null, people_vaccinated) as people_vaccinated
    from {{ source('raw', 'who_vaccinations') }}
    cross join settings
    where (through_date is null or date <= through_date) and coalesce(doses, first_doses, people_vaccinated) is not null
),

-- A blank is what the other counts leave of the doses. No count is above one that was reported later.
first_doses as (
    select
        * exclude (first_doses),
        least(
            coalesce(first_doses, primary_doses - coalesce(people_vaccinated, 0), people_vaccinated),
            min(first_doses) over from_now
        ) as first_doses
    from reports
    window from_now as (partition by region order by date desc)
)

select
    region,
    date,
    first_dose_date,
    first_doses,
    least(
        coalesce(people_vaccinated, greatest(primary_doses - first_doses, 0)),
        min(people_vaccinated) over (partition by region order by date desc),
        first_doses
    ) as people_vaccinated
from first_doses
