with counts as (select * from {{ ref('int_joint_counts') }}),

offers as (select * from {{ ref('int_joint_offers') }} where stream = 'tests'),

vaccinations as (select * from {{ ref('int_vaccinations_daily') }}),

regions as (select * from {{ ref('int_regions') }}),

span as (select min(week_ending) as first_week, max(week_ending) as last_week from counts),

calendar as (
    select region, {{ each_week('last_week', '(last_week - first_week) // 7 + 1') }} as week_ending
    from (select distinct region from counts)
    cross join span
),

-- Sources count tests in different ways, so a region keeps to one.
chosen as (
    select * from offers where count > 0 qualify preference = min(preference) over (partition by region)
),

weekly_tests as (
    select region, source, {{ each_week('week_ending', 'weeks') }} as week, count / weeks as tests from chosen
),

smoothed as (
    select * replace (median(tests) over (partition by region order by week {{ weeks_around(2, 2) }}) as tests)
    from weekly_tests
),

ends as (
    select
        region,
        source,
        min(week) as first_week,
        max(week) as last_week,
        arg_min(tests, week) as first_tests,
        list_avg(list(tests order by week desc)[:16]) as last_tests
    from smoothed
    group by all
),

vaccinated as (
    -- Protection begins about two weeks after the last dose.
    select
        region,
        date + 14 as date,
        least(people_fully_vaccinated / population, 1) as share,
        max(date + 14) over (partition by region) as last_date
    from vaccinations
    inner join regions using (region)
    where population is not null
)

select
    calendar.region,
    week_ending,
    case
        when week_ending < first_week then first_tests
        when week_ending > last_week then last_tests
        else smoothed.tests
    end as tests,
    case when calendar.region in (select region from vaccinated) then coalesce(share, 0) end as vaccinated_share,
    case when week_ending between first_week and last_week then ends.source end as tests_source,
    case when week_ending <= vaccinated.last_date then 'owid' end as vaccination_source
from calendar
left join ends using (region)
asof left join smoothed on calendar.region = smoothed.region and week_ending >= smoothed.week
asof left join vaccinated on calendar.region = vaccinated.region and week_ending >= vaccinated.date
order by all
