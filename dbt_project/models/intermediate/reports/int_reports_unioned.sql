with covid_tracking as (select * from {{ ref('stg_covid_tracking__reports') }}),

jhu as (select * from {{ ref('stg_jhu__reports') }}),

jhu_tests as (select * from {{ ref('stg_jhu_tests__reports') }}),

covidcast as (select * from {{ ref('stg_covidcast__reports') }}),

supplied as (select * from {{ source('raw', 'reports') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

-- A source that is added here, with `union all by name`, is cleaned and reaches the report marts.
published as (
    select 'covid_tracking' as source, * from covid_tracking
    union all by name
    select 'jhu' as source, * from jhu
    union all by name
    select 'jhu_tests' as source, * from jhu_tests
    union all by name
    select 'covidcast' as source, * from covidcast
),

-- The user's reports of a region take the place of every publisher's.
reports as (
    select * from published anti join supplied using (region)
    union all by name
    select 'reports' as source, * from supplied
)

select source, region, report_date, columns('^cumulative_'), columns('_days$')
from reports
cross join settings
-- Cut before cleaning, so that a run through a past date cannot see later revisions.
where through_date is null or report_date <= through_date
