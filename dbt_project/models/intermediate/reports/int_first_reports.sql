with reports as (select * from {{ ref('int_reports_differenced') }}),

published as (select * from {{ ref('int_totals_published') }}),

firsts as (
    select
        reports.*,
        covered_days,
        greatest(reports.pooled_days, least(lead(reports.pooled_days) over series, 7)) as days,
        days * greatest(avg(reports.reported_count / reports.pooled_days) over next_three, 0) as usual_count
    from (from reports where source = 'reports') as reports
    inner join published using (source, region, measure, report_date)
    window
        series as (partition by source, region, measure order by report_date),
        next_three as (series rows between 1 following and 3 following)
    qualify row_number() over series = 1
)

select
    source,
    region,
    measure,
    report_date,
    reported_count,
    case
        when covered_days is not null then report_date - covered_days + 1
        -- joint takes a first total of cases or deaths to hold all earlier ones, and has no such use for admissions.
        when measure = 'admissions' and not {{ clearly_above('reported_count', '2 * usual_count') }}
            then report_date - days::integer + 1
    end as known_from
from firsts
