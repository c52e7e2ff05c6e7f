with admissions as (select * from {{ ref('stg_hhs__admissions') }}),

settings as (select * from {{ ref('stg_run__settings') }})

select region, date, admissions, is_simulated
from admissions
cross join settings
where through_date is null or date <= through_date
order by region, date
