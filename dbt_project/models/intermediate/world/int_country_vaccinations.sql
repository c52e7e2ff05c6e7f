with reports as (select * from {{ ref('stg_who__vaccinations') }}),

countries as (select * from {{ ref('int_countries') }} where population is not null),

days as (
    select region, date, first_doses, people_vaccinated from reports
    union all
    select region, min(first_dose_date) - 1, 0, 0
    from reports
    group by region
    having min(first_dose_date) <= min(date)
)

select
    region,
    date,
    round(least(greatest(max(first_doses) over so_far / population, 0), 1), 6) as first_dose_share,
    round(least(greatest(max(people_vaccinated) over so_far / population, 0), 1), 6) as vaccinated_share
from days
inner join countries using (region)
window so_far as (partition by region order by date)
order by region, date
