with reports as (select * from {{ ref('int_reports_unioned') }})

-- As published: the likelihood tolerates backlogs and revisions, and the paper divides the published totals.
select region, report_date, cumulative_deaths, cumulative_cases
from reports
where source = 'jhu' and cumulative_deaths is not null
