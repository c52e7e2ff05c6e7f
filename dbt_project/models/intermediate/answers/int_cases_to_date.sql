with recursive counts as (select * from {{ ref('int_joint_counts') }} where stream = 'cases'),

county_totals as (select * from {{ ref('int_county_reports') }} where stream = 'cases'),

county_counts as (select * from {{ ref('int_county_counts') }} where stream = 'cases'),

fits as (select * from {{ ref('int_fits') }} where method = 'joint' and fit_status in ('ok', 'warning')),

regions as (select * from {{ ref('int_regions') }}),

countries as (select * from {{ ref('int_countries') }}),

fitted_countries as (select * from {{ ref('int_fitted_countries') }}),

country_counts as (select * from {{ ref('int_country_counts') }} where stream = 'cases'),

estimates as (select * from {{ source('estimates', 'weekly') }} where method = 'joint' and quantity = 'infections'),

above (region, ancestor) as (
    select region, parent from regions where parent is not null
    union all
    select above.region, parent
    from above
    inner join regions on ancestor = regions.region
    where parent is not null
),

reporting as (select distinct region from counts semi join fits using (region) anti join fitted_countries using (region)),

-- A parent is the total of the regions within it, even if it has reports of its own.
fitted as (select region from reporting except select ancestor from above semi join reporting using (region)),

own_weeks as (
    select region, {{ each_week('week_ending', 'weeks') }} as week_ending, count / weeks as cases
    from counts
    semi join fitted using (region)
),

members_weeks as (
    select ancestor as region, week_ending, sum(cases) as cases, sum(population) as people_reporting
    from own_weeks
    inner join regions using (region)
    inner join above using (region)
    group by all
),

totals as (
    select region, week_ending, cases
    from (
        select *, people_reporting >= max(people_reporting) over (partition by region) / 2 as is_widely_reported
        from members_weeks
    )
    -- Members stop reporting one by one. Their total ends once it would leave out most people.
    qualify week_ending <= max(week_ending) filter (is_widely_reported) over (partition by region)
),

weeks as (
    select * from own_weeks
    union all
    select * from totals anti join fitted_countries using (region)
    union all
    select region, week_ending, count from country_counts semi join fitted_countries using (region)
),

-- A country's cases count towards the world's for as long as its infections do.
world_weeks as (
    select parent as region, week_ending, {{ exact_sum('cases') }} as cases
    from weeks
    inner join countries using (region)
    inner join (select region, max(week_ending) as last_week from estimates group by region) using (region)
    where week_ending <= last_week and parent in (from fitted_countries)
    group by all
),

last_county_weeks as (select region, max(week_ending) as last_week from county_counts group by region),

reported as (
    select region, week_ending, sum(cases) over (partition by region order by week_ending) as cumulative_cases
    from (select * from weeks union all select * from world_weeks)
    union all
    select region, week_ending, cumulative_count
    from county_totals
    semi join fits using (region)
    inner join last_county_weeks using (region)
    where week_ending <= last_week
),

lasting as (
    select
        *,
        coalesce(lead(week_ending) over (partition by region order by week_ending) - 7, week_ending) as last_week
    from reported
),

-- The total stands through the weeks without a report, so that the next week's rise is not lost.
filled as (select *, {{ each_week('last_week', '(last_week - week_ending) // 7 + 1') }} as week from lasting)

select region, week as week_ending, cumulative_cases, week = filled.week_ending as is_reported from filled
