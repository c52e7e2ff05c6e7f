with areas as (select * from {{ ref('county_areas') }}),

states as (select region as parent from {{ ref('us_regions') }} where parent is not null),

settings as (select * from {{ ref('stg_run__settings') }}),

published as (
    select 'cases' as stream, * from {{ source('raw', 'jhu_county_cases') }}
    union all
    select 'deaths', * exclude (population) from {{ source('raw', 'jhu_county_deaths') }}
),

last_dates as (select stream, max(report_date) as last_date from published group by stream),

weekly as (
    select stream, parent, fips, name, {{ week_ending('report_date') }} as week_ending, total
    from published
    semi join states using (parent)
    inner join last_dates using (stream)
    cross join settings
    where week_ending <= least(last_date, through_date)
),

-- Where a file lacks a district's row, its counties report for themselves.
reporting_areas as (
    select *
    from areas
    where kind in ('pair', 'successor') or (parent, area) in (
        select (parent, name) from {{ source('raw', 'jhu_county_cases') }} where fips is null and total > 0
    )
),

area_rows as (
    select distinct parent, area as name, case kind when 'city' then fips else area end as unit, share, kind
    from reporting_areas
    where kind in ('district', 'city')
),

assigned as (
    select
        weekly.*,
        coalesce(area_rows.unit, members.area, weekly.fips) as region,
        weekly.total * coalesce(area_rows.share, 1) as part,
        coalesce(area_rows.kind = 'district' or members.kind = 'successor', false) as is_second_account
    from weekly
    left join area_rows on (weekly.parent, weekly.name) = (area_rows.parent, area_rows.name) and weekly.fips is null
    left join (select * from reporting_areas where kind <> 'city') as members on weekly.fips = members.fips
),

summed as (
    select
        stream,
        parent,
        region,
        week_ending,
        -- A district's row and its counties' rows count the same people, and either may be the one kept up.
        case when region is null or count(part) = count(*) then
            greatest(
                sum(part::decimal(18, 3)) filter (is_second_account),
                sum(part::decimal(18, 3)) filter (not is_second_account)
            )::double
        end as total
    from assigned
    group by stream, parent, region, week_ending
),

boroughs as (
    select
        summed.*,
        area,
        sum(total) over (partition by stream, week_ending) as city_total,
        sum(total) filter (region = area) over (partition by stream, week_ending) as first_row_total
    from summed
    inner join areas on region = fips and kind = 'borough'
),

-- The week in which the city's row fell, and the other boroughs had their first counts.
split as (
    select stream, region, week_ending as split_week, total / city_total as share
    from boroughs
    window by_borough as (partition by stream, region order by week_ending)
    qualify first_row_total < lag(first_row_total) over by_borough
        and city_total > first_row_total
        and max(city_total - first_row_total) over (by_borough rows between unbounded preceding and 1 preceding) = 0
),

shared_out as (
    select stream, region, week_ending, city_total * share as total
    from boroughs
    inner join split using (stream, region)
    where week_ending < split_week
)

select
    summed.* replace (coalesce(shared_out.total, summed.total) as total),
    shared_out.total is not null as is_shared_out
from summed
left join shared_out using (stream, region, week_ending)
