{# No country vaccinated more than a few people before this day. #}
{% set before_vaccines = "date '2020-12-01'" %}

with estimates as (select * from {{ ref('stg_serotracker__estimates') }}),

countries as (select region, reason is null as can_be_fitted from {{ ref('int_countries') }}),

vaccinations as (select region, date, first_dose_share from {{ ref('int_country_vaccinations') }}),

doses as (
    select * from vaccinations
    union all
    select region, {{ before_vaccines }}, 0
    from vaccinations
    group by region
    having min(first_dose_share) > 0 and min(date) > {{ before_vaccines }}
),

stretches as (
    select
        *,
        lead(date) over series as next_date,
        (lead(first_dose_share) over series - first_dose_share) / (next_date - date) as daily_rise
    from doses
    window series as (partition by region order by date)
),

dosed as (
    select
        estimates.*,
        coalesce(
            round(first_dose_share + coalesce(daily_rise, 0) * (survey_date - date), 6),
            case when survey_date <= {{ before_vaccines }} then 0 end,
            (select 0 from doses where doses.region = estimates.region having min(date) > survey_date)
        ) as first_dose_share
    from estimates
    left join stretches
        on estimates.region = stretches.region and survey_date >= date and survey_date < coalesce(next_date, 'infinity')
),

judged as (
    select
        dosed.*,
        case
            when can_be_fitted is null then 'Its country is not known.'
            when not can_be_fitted then 'Its country cannot be fitted.'
            when positive_share is null or sample_size is null then 'Its result or its size is not given.'
            when scope is null then 'It is not known to be national, regional or local.'
            when population_group is null then 'Whom it sampled is not given.'
            when lower(population_group) not in (
                'household and community samples', 'blood donors', 'residual sera', 'pregnant or parturient women',
                'multiple general populations'
            ) then 'It is not of the general population.'
            when age_group ilike 'children%' then 'It is of children alone.'
            when age_group ilike 'seniors%' then 'It is of seniors alone.'
            when sample_size < 200 then 'It has fewer than 200 people.'
            when survey_date is null then 'Its dates are not given.'
            when end_date < start_date then 'Its dates are wrong: it ends before it starts.'
            when end_date - start_date > 125 then 'It took more than 125 days.'
            when survey_date < '2020-04-01' then 'It is from before April 2020, when most positives were false.'
            when antibody_target = 'nucleocapsid' then null
            when first_dose_share is null then 'Its antibodies may be from vaccines, and its country reported no doses.'
            when first_dose_share >= greatest(0.01, 0.15 * positive_share)
                then format('Its antibodies may be from vaccines: {:.1f}% had had a dose.', 100 * first_dose_share)
        end as fault
    from dosed
    left join countries using (region)
),

sound as (select * from judged where fault is null),

-- One survey is often listed from a press release, and again from its paper. The later account stands.
repeats as (
    select earlier.survey, first(later.survey order by later.publication_date desc, later.survey desc) as repeated
    from sound as earlier
    inner join sound as later using (region, scope, population_group)
    where
        (earlier.publication_date, earlier.survey) < (later.publication_date, later.survey)
        and (scope = 'national' or earlier.place is not distinct from later.place)
        and (
            -- The same figures, perhaps under other dates. The rounds of one paper may agree by chance.
            earlier.sample_size = later.sample_size
            and abs(earlier.positive_share - later.positive_share) < 0.0005
            and abs(earlier.survey_date - later.survey_date) <= if(earlier.publication_date = later.publication_date, 0, 60)
            -- The same days and all but the same people, with a revised result.
            or earlier.publication_date < later.publication_date
            and abs(earlier.start_date - later.start_date) <= 3
            and abs(earlier.end_date - later.end_date) <= 3
            and abs(earlier.sample_size / later.sample_size - 1) <= 0.01
        )
    group by earlier.survey
)

select
    survey,
    region,
    scope,
    place,
    start_date,
    end_date,
    survey_date,
    positive_share,
    positive_share_lower,
    positive_share_upper,
    sample_size,
    population_group,
    antibody_target,
    is_test_adjusted,
    is_random_sample,
    risk_of_bias,
    first_dose_share,
    url,
    fault is null and repeated is null as is_used,
    is_used and scope = 'national' and positive_share >= 0.02 as is_scored,
    case
        when not is_used then coalesce(fault, 'It repeats ' || repeated || '.')
        when is_scored then 'Used and scored: it is a national survey of the general population.'
        when scope = 'national' then 'Used, but not scored: under 2%, false positives weigh too much.'
        else 'Used, but not scored: it covers only part of its country.'
    end as reason
from judged
left join repeats using (survey)
order by region, survey_date, survey
