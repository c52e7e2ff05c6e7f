with results as (select * from {{ ref('int_own_results') }}),

ages as (select * from {{ ref('int_joint_ages') }}),

whole as (select * exclude (age_group, youngest, oldest) from results where age_group is null),

parts as (select * from results anti join whole using (region, survey, kind)),

-- The last age stands for all above it, whom ten years mostly hold.
years as (
    select region, age + unnest(range(span)) as age, population / span as population
    from (
        select *, if(age = max(age) over (partition by region), 10, 1) as span
        from ages
        semi join parts using (region)
    )
),

measured as (
    select
        *,
        (
            select coalesce(sum(population order by age), 0)
            from years
            where years.region = parts.region and age between youngest and oldest
        ) as people
    from parts
),

weighted as (
    select
        *,
        case
            when max(people) over its_survey > 0 then people
            when bool_and(sample_size is not null) over its_survey then sample_size
            else greatest(least(oldest, 84) - youngest + 1, 1)
        end as size,
        coalesce(interval_level, 0.95) as level
    from measured
    window its_survey as (partition by region, survey, kind)
),

pooled as (
    select
        region,
        survey,
        kind,
        min(start_date) as start_date,
        max(end_date) as end_date,
        sum(size order by youngest) as total,
        sum(size * positive_share order by youngest) / total as share,
        -- Kish's: the simple random sample that is as precise as the weighted groups.
        if(count(sample_size) = count(*), total ** 2 / sum(size ** 2 / sample_size order by youngest), null) as kish_size,
        {%- for bound in ['lower', 'upper'] %}
        case when count(positive_share_{{ bound }}) = count(*) and min(level) = max(level) then
            sqrt(sum((size * (positive_share_{{ bound }} - positive_share)) ** 2 order by youngest)) / total
        end as {{ bound }}_margin,
        {%- endfor %}
        if(min(level) = max(level), min(interval_level), null) as interval_level,
        bool_and(is_fitted) as is_fitted,
        min(citation) as citation,
        -- The reader gives these to all of a survey's rows alike.
        min(series) as series,
        min(is_random_sample) as is_random_sample,
        min(antibody_target) as antibody_target,
        -- Those who lack most children are nearer to adults than to everyone.
        min(youngest) >= 10 as is_adults_only,
        -- As in `flows/sources/surveys.py`. The groups do not overlap, so their years show any gap.
        min(youngest) > 20 or max(oldest) < 79 or sum(oldest - youngest + 1) <= max(oldest) - min(youngest)
            as is_of_some_ages
    from weighted
    group by region, survey, kind
)

select *, false as is_pooled, false as is_of_some_ages from whole
union all by name
select
    * exclude (total, share, kish_size, lower_margin, upper_margin),
    round(share, 12) as positive_share,
    least(round(kish_size), 1e9)::integer as sample_size,
    abs(round(share - lower_margin, 12)) as positive_share_lower,
    round(share + upper_margin, 12) as positive_share_upper,
    true as is_pooled
from pooled
