with admissions as (select * from {{ source('raw', 'hhs_admissions') }})

select region, date, admissions
from admissions
-- Hospitals report each day's admissions directly, so a negative count is an error and no revision.
where admissions >= 0
