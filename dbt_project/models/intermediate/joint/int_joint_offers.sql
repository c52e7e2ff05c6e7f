with started as (select * from {{ ref('int_reports_started') }}),

spans as (select * from {{ ref('int_report_spans') }}),

totals as (select * from {{ ref('int_totals_published') }}),

standstills as (select * from {{ ref('int_standstills') }}),

unknown as (select * from {{ ref('int_unknown_days') }}),

firsts as (select * from {{ ref('int_first_reports') }}),

published as (select * from {{ ref('int_weeks_screened') }}),

sources as (select * from {{ ref('count_sources') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

cleaned as (
    select started.*
    from started
    inner join spans using (source, region)
    where report_date between first_date and last_date and new_count is not null
),

-- The paper preset keeps these in the report marts, for the published methods.
stalled as (
    select source, region, measure, {{ each_day('first_date', 'last_date') }} as report_date, 0 as new_count
    from standstills
),

beginnings as (
    select source, region, measure, last_date + 1 as report_date, last_date + 1 as known_from from unknown
    union all
    select source, region, measure, known_from, known_from from firsts where known_from is not null
),

reports as (
    select source, region, measure as stream, report_date, new_count, reported_count = 0 as is_repeat, known_from
    from cleaned
    anti join stalled using (source, region, measure, report_date, new_count)
    left join totals using (source, region, measure, report_date)
    asof left join beginnings using (source, region, measure, report_date)
),

{{ weekly_reports('reports', 'source, region, stream') }},

from_totals as (
    select
        *,
        -- The first total may hold any number of earlier weeks, or only a few days.
        known_from is null and week_ending = min(week_ending) over (partition by source, region, stream) as is_first_total
    from weekly_reports
),

offers as (
    select * from from_totals where not is_first_total or stream in ('cases', 'deaths')
    union all by name
    select * exclude (rule), 1 as weeks, false as is_first_total from published where rule is null
)

select offers.* exclude (known_from), preference, stream = 'deaths' and dates_deaths_by_death as is_by_date_of_death
from offers
left join sources using (source)
cross join settings
where through_date is null or week_ending <= through_date
