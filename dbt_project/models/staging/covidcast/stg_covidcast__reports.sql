with cases as (select * from {{ source('raw', 'covidcast_cases') }}),

summed as (
    select *, sum(new_cases) over (partition by region order by report_date) as running_total
    from cases
    where new_cases is not null
)

select
    region,
    report_date,
    new_cases,
    -- An export that begins late can withdraw more cases than it has counted. It has no total until it recovers.
    case when running_total >= 0 then running_total end::bigint as cumulative_cases
from summed
