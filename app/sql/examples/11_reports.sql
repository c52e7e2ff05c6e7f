-- Which weekly reports did the joint model read, and from which source?
select
    name, week_ending, source, round(columns('^joint_(cases|admissions|deaths)$'))::bigint,
    joint_visit_share, joint_wastewater
from marts.reports_weekly
inner join marts.regions using (region)
{% set read = 'coalesce(joint_cases, joint_admissions, joint_deaths, joint_visit_share, joint_wastewater) is not null' %}
where region = {{ largest('reports_weekly', read) }}
    and coalesce(joint_cases, joint_admissions, joint_deaths, joint_visit_share, joint_wastewater) is not null
order by week_ending desc, source
