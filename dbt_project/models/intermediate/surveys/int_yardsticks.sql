with results as (select * from {{ ref('int_joint_surveys') }} where kind = 'antibody'),

cdc as (select * from {{ ref('int_antibody_observations') }}),

known as (select * from {{ ref('int_surveys') }} where kind = 'antibody'),

cited as (select * from {{ ref('int_built_in_surveys') }} where is_joint_only and not is_repeated),

national as (select * from {{ ref('int_country_surveys') }} where is_scored),

countries as (select * from {{ ref('int_countries') }}),

whole_surveys as (
    select survey as family, region, survey, date as survey_date, columns('^positive_share'), true as is_published
    from cdc
    union all by name
    select
        case when is_fitted then 'fitted_surveys' else 'small_surveys' end as family,
        region,
        survey,
        survey_date,
        columns('^positive_share'),
        is_published
    from known
    union all by name
    select
        'small_surveys' as family,
        region,
        survey,
        end_date as survey_date,
        columns('^positive_share'),
        true as is_published
    from cited
),

parts as (
    select
        results.*,
        case
            when known.is_fitted then 'fitted_surveys'
            when known.survey is not null or results.series = 'small_surveys' then 'small_surveys'
            when results.series like 'commercial%' then 'commercial'
            else results.series
        end as family,
        {
            'series': results.series, 'site': site, 'survey_date': results.survey_date,
            'weight': coalesce(results.sample_size, 1)
        } as part
    from results
    left join known using (region, survey, is_published)
),

by_family as (
    select
        whole.* exclude (is_published),
        whole.family as yardstick,
        whole.region as site,
        list(part order by part) filter (part is not null) as parts
    from whole_surveys as whole
    left join parts on whole.region = parts.region and whole.family = parts.family and case whole.family
        when 'commercial' then whole.survey_date = parts.survey_date
        when 'donor' then date_trunc('month', whole.survey_date) = date_trunc('month', parts.survey_date)
        else whole.survey = parts.survey and whole.is_published = parts.is_published
    end
    group by all
),

by_series as (
    select
        family,
        -- The yardstick `donor` pools a state's areas.
        case series when 'donor' then 'donor_areas' else series end as yardstick,
        region,
        site,
        survey,
        survey_date,
        columns('^positive_share'),
        [part] as parts
    from parts
    where series not in ('own_surveys', 'small_surveys', 'fitted_surveys')
),

by_income as (
    select
        'countries' as family,
        unnest([
            'countries',
            'countries_' || replace(lower(income_group), ' ', '_'),
            case when income_group <> 'High income' then 'countries_not_high_income' end
        ]) as yardstick,
        region,
        survey as site,
        survey,
        survey_date,
        columns('^positive_share'),
        [{'series': 'serotracker', 'site': survey, 'survey_date': survey_date, 'weight': 1}] as parts
    from national
    inner join countries using (region)
)

select * from by_family
union all by name
select * from by_series
union all by name
select * from by_income where yardstick is not null
