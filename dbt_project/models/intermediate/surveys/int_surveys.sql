with listed as (select * from {{ ref('int_surveys_listed') }})

select
    * exclude (
        antibody_target, is_in_vaccine_era, follows_vaccination, could_be_from_vaccines, repeats_cdc, is_pooled, is_of_some_ages
    )
    replace (coalesce(is_adults_only, false) as is_adults_only)
from listed
where not could_be_from_vaccines and not repeats_cdc and not is_of_some_ages
order by start_date, region, survey, kind
