with listed as (select * from {{ ref('int_surveys_listed') }})

select
    * exclude (antibody_target, follows_vaccination, could_be_from_vaccines, repeats_cdc)
    replace (coalesce(is_adults_only, false) as is_adults_only)
from listed
where not could_be_from_vaccines and not repeats_cdc
order by start_date, region, survey, kind
