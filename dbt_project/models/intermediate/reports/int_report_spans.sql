with reports as (select * from {{ ref('int_reports_unioned') }}),

strays as (select * from {{ ref('int_stray_dates') }}),

start_dates as (select * from {{ ref('start_dates') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

spans as (
    select source, region, min(report_date) as first_date, max(report_date) as last_date
    from reports
    anti join strays using (source, region, report_date)
    group by all
)

select
    spans.*,
    case
        when not is_simulated and start_dates.start_date between first_date and last_date
            then start_dates.start_date
        else first_date
    end as start_date
from spans
cross join settings
left join start_dates using (source, region)
