with cases as (select * from {{ source('raw', 'jhu_cases') }}),

deaths as (select * from {{ source('raw', 'jhu_deaths') }})

select region, report_date, cumulative_cases, cumulative_deaths
from cases
-- Either file may be absent, or of a later release than the other.
full join deaths using (region, report_date)
