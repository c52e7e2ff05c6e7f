with regions as (select * from {{ source('estimates', 'demographic_ifr_regions') }}),

fits as (select * from {{ ref('int_fits') }} where method = 'demographic_ifr')

select region, regions.* exclude (region), fit_status, fit_reason, is_simulated
-- From the fits, so that a failed one shows with its reason.
from fits
left join regions using (region)
where fit_status <> 'skipped'
order by region
