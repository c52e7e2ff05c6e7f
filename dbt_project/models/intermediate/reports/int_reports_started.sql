with reports as (select * from {{ ref('int_reports_backlogs_spread') }}),

spans as (select * from {{ ref('int_report_spans') }}),

moved as (
    select source, region, measure, greatest(report_date, start_date) as report_date, new_count
    from reports
    inner join spans using (source, region)
    union all
    -- The days that were emptied had a report, so they are zero and not unknown.
    select source, region, measure, report_date, 0
    from reports
    inner join spans using (source, region)
    where report_date < start_date
)

select source, region, measure, report_date, {{ exact_sum('new_count') }} as new_count
from moved
group by all
