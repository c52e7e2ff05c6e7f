with cdc as (select * from {{ ref('stg_cdc_serology__rates') }} where youngest is not null),

assays as (select * from {{ ref('assays') }}),

supplied as (select * from {{ ref('int_own_results') }} where age_group is not null),

listed as (select * from {{ ref('int_surveys_listed') }} where not is_published),

whole as (select * from {{ ref('int_joint_surveys') }} where not is_published),

left_out as (select * from {{ ref('int_surveys_left_out') }} where not is_published),

ages as (select region, max(age) as last_age from {{ ref('int_joint_ages') }} group by region),

settings as (select * from {{ ref('stg_run__settings') }}),

nationwide as (
    select
        region,
        title as survey,
        'antibody' as kind,
        series,
        area as site,
        date as survey_date,
        youngest,
        oldest,
        positive_share,
        sample_size,
        positive_share_lower,
        positive_share_upper,
        0.95::double as interval_level,
        true as is_fitted,
        false as is_random_sample,
        true as is_published,
        waning_per_year
    from cdc
    asof inner join assays on cdc.survey = assays.survey and date >= first_date
    cross join settings
    where through_date is null or date <= through_date
    -- Children's narrower groups stand in where there is no result for them all.
    qualify oldest > 17
        or (youngest, oldest) = (0, 17)
        or not bool_or((youngest, oldest) = (0, 17)) over (partition by series, area, date)
),

surveys as (
    select
        listed.*,
        coalesce(
            whole.site,
            -- A survey of some ages must not pass for a part of another.
            region || if(count(*) over (partition by listed.series, region, kind, listed.survey_date) > 1, ': ' || survey, '')
        ) as site,
        nullif(reason, {{ some_ages_reason() }}) as reason
    from listed
    left join whole using (region, survey, kind)
    left join left_out using (region, survey, kind)
),

own as (
    select
        region,
        survey,
        kind,
        surveys.series,
        site,
        survey_date,
        youngest,
        oldest,
        supplied.positive_share,
        supplied.sample_size,
        supplied.positive_share_lower,
        supplied.positive_share_upper,
        supplied.interval_level,
        supplied.is_fitted,
        surveys.is_random_sample,
        is_published,
        case
            when kind = 'viral' then 'only antibodies are fitted by age'
            -- The old were vaccinated first, so few doses in a region do not mean few in an age group.
            when is_in_vaccine_era and surveys.antibody_target <> 'nucleocapsid' then 'vaccines could explain its antibodies'
            when repeats_cdc or exists (
                from cdc
                where cdc.region = supplied.region
                    and cdc.date between supplied.start_date and supplied.end_date
                    and (cdc.youngest, cdc.oldest) = (supplied.youngest, supplied.oldest)
                    and cdc.sample_size = supplied.sample_size
                    and abs(cdc.positive_share - supplied.positive_share) < 0.00051
            ) then 'it repeats one of the CDC''s results'
            when survey_date > through_date then 'it is dated after the run''s last date'
        end as unusable_reason,
        reason as survey_reason
    from supplied
    inner join surveys using (region, survey, kind)
    cross join settings
),

results as (select *, unusable_reason is null as is_usable from (from nationwide union all by name from own))

select
    results.* exclude (unusable_reason, survey_reason) replace (is_fitted and is_usable as is_fitted),
    case
        when not is_usable then unusable_reason
        when not is_fitted then 'it is marked for comparison only'
        when survey_reason <> 'it is marked for comparison only' then survey_reason
        when last_age is null then 'its region''s ages are unknown'
        when last_age < youngest then 'its region''s ages are not known so finely'
    end as reason
from results
left join ages using (region)
order by all
