with covidcast as (select * from {{ ref('stg_covidcast__reports') }}),

differenced as (select * from {{ ref('int_reports_differenced') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

exported as (
    select region, report_date, new_cases
    from covidcast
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
