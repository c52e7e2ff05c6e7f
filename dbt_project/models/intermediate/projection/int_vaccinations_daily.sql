with vaccinations as (select * from {{ ref('stg_owid__vaccinations') }}),

-- Not cut at the run's last date: vaccinations are a scenario's assumption, and the marts flag later ones.
never_falling as (
    select
        region,
        date as report_date,
        min(people_fully_vaccinated) over (partition by region order by date desc) as total
    from vaccinations
),

gaps as (
    select
        *,
        coalesce(lead(report_date) over by_region - report_date, 1)::integer as gap_days,
        coalesce(lead(total) over by_region - total, 0) as rise
    from never_falling
    window by_region as (partition by region order by report_date)
),

days as (
    select *, {{ each_day('report_date', '(report_date + gap_days - 1)') }} as date from gaps
)

select region, date, total + rise * (date - report_date) / gap_days as people_fully_vaccinated
from days
