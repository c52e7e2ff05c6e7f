with vaccinations as (select * from {{ source('raw', 'owid_vaccinations') }})

-- US is the publisher's own total, which includes federal programmes. It is never a sum of these rows.
select region, date, people_fully_vaccinated
from vaccinations
where people_fully_vaccinated is not null
