with covidcast as (select * from {{ ref('stg_covidcast__reports') }}),

differenced as (select * from {{ ref('int_reports_differenced') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

supplied as (select * from differenced where source = 'reports'),

exported as (
    select region, report_date, new_cases
    from covidcast
    anti join supplied using (region)
    cross join settings
    where through_date is null or report_date <= through_date
)

select 'covidcast' as source, region, report_date, new_cases
from exported
union all
-- A region's series comes whole from one source: two releases differ in their revisions.
select source, region, report_date, reported_count
from differenced
anti join exported using (region)
where source = 'jhu' and measure = 'cases'
union all
-- Spread evenly over the days that a report covers: a weekly spike would be deconvolved as if it were real.
select source, region, {{ each_day('(report_date - pooled_days + 1)', 'report_date') }}, reported_count / pooled_days
from supplied
where measure = 'cases'
