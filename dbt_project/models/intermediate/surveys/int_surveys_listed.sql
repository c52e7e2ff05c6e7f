{#- Priors and yardsticks go by these names. With `own_` before them too, no two of the user's become one. -#}
{% set built_in_series = '(own_)*(donor(_2022|_areas)?|commercial(_early|_late)?|(small|fitted)_surveys)' -%}

with supplied as (select * from {{ ref('int_own_surveys') }}),

built_in as (select * from {{ ref('int_built_in_surveys') }}),

cdc as (select * from {{ ref('stg_cdc_serology__results') }}),

vaccinations as (select * from {{ ref('int_vaccinations_daily') }}),

regions as (select * from {{ ref('int_regions') }}),

chosen as (
    select
        * replace (
            case
                when regexp_full_match(series, '{{ built_in_series }}') then 'own_' || series
                else coalesce(series, 'own_surveys')
            end as series
        ),
        {{ middle_date('start_date', 'end_date') }} as survey_date,
        false as is_published
    from supplied
    union all by name
    select * exclude (is_joint_only, is_repeated, is_kept), true as is_published, false as is_pooled, false as is_of_some_ages
    from built_in
    where is_kept and not is_joint_only
),

first_doses as (
    -- Courses were completed about four weeks after they began.
    select region, date - 28 as date, people_fully_vaccinated / population as first_dose_share
    from vaccinations
    inner join regions using (region)
),

judged as (
    select
        chosen.*,
        -- The UK began the first mass vaccination on 8 December 2020.
        kind = 'antibody' and end_date >= date '2020-12-08' + {{ seroconversion_days() }} as is_in_vaccine_era,
        is_in_vaccine_era
            and coalesce(first_dose_share >= greatest(0.01, 0.15 * positive_share), true) as follows_vaccination
    from chosen
    asof left join first_doses on chosen.region = first_doses.region and end_date <= first_doses.date
)

select
    *,
    follows_vaccination and coalesce(antibody_target <> 'nucleocapsid', false) as could_be_from_vaccines,
    kind = 'antibody' and exists (
        from cdc
        where cdc.region = judged.region
            and cdc.date between judged.start_date and judged.end_date
            and cdc.sample_size = judged.sample_size
            -- As it would be after rounding to a tenth of a percent.
            and abs(cdc.positive_share - judged.positive_share) < 0.00051
    ) as repeats_cdc
from judged
order by start_date, region, survey, kind
