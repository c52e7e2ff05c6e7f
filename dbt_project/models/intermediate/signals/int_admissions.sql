with admissions as (select * from {{ ref('stg_hhs__admissions') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select region, date, admissions
from admissions
cross join settings
-- Beside the states, the nation would be counted twice.
where region <> 'US' and (through_date is null or date <= through_date)
