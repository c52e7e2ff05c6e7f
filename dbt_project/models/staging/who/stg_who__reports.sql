with settings as (select * from {{ ref('stg_run__settings') }}),

reports as (
    -- The WHO's weeks end on Sunday, a day after ours.
    select *, {{ week_ending('(report_date - 1)') }} as week_ending
    from {{ source('raw', 'who_reports') }}
    cross join settings
    where through_date is null or report_date <= through_date
    -- A daily file may end in the middle of a week.
    qualify week_ending < max(report_date) over ()
),

streams as (
    select region, week_ending, report_date, 'cases' as stream, new_cases as new_count, cumulative_cases as total
    from reports
    union all
    select region, week_ending, report_date, 'deaths', new_deaths, cumulative_deaths
    from reports
),

weeks as (
    select region, stream, week_ending, arg_max(total, report_date) as total, count(new_count) > 0 as has_count
    from streams
    group by all
)

select
    region,
    stream,
    week_ending,
    -- The file carries a total on through weeks without a report.
    case when has_count or total != lag(total, 1, 0) over series then total end as total
from weeks
window series as (partition by region, stream order by week_ending)
