with streams as (select * from {{ source('estimates', 'joint_streams') }}),

estimates as (select * from {{ source('estimates', 'weekly') }} where method = 'joint' and quantity = 'infections'),

releases as (select * from {{ ref('int_joint_releases') }}),

regions as (select * from {{ ref('regions') }}),

last_estimates as (select region, max(week_ending) as last_week from estimates group by region),

-- From the fit's own table, since a fit that was kept has not read the newest reports.
last_reports as (
    select region as reporter, max(week_ending) as week_ending from streams group by region
    union all
    -- The world has no reports of its own.
    select region, (select max(week_ending) from streams) from regions where level = 'world'
),

release_ends as (
    select unnest([region, parent]) as reporter, as_of, week_ending
    from (select region, as_of, max(week_ending) as week_ending from releases group by all)
    left join {{ ref('int_regions') }} using (region)
),

ends as (
    select region, reporter, least(week_ending, last_week) as week_ending
    from last_estimates
    inner join regions using (region)
    inner join last_reports on reporter = if(level = 'county', parent, region)
)

select region, week_ending as reported_through, max(as_of) as released_on
from ends
left join release_ends using (reporter, week_ending)
group by all
