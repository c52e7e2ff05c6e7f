{% set measures = ['cases', 'deaths', 'tests'] %}

with days as (select * from {{ ref('reports_daily') }}),

who_totals as (select * from {{ ref('stg_who__reports') }} where total is not null),

who_counts as (select * from {{ ref('int_country_counts') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

who_weeks as (
    select
        region,
        stream,
        week_ending,
        count as new,
        total - lag(total, 1, 0) over series as reported_new,
        {{ exact_sum('count', over='series') }} as cumulative
    from who_totals
    left join who_counts using (region, stream, week_ending)
    window series as (partition by region, stream order by week_ending)
)

select
    source,
    region,
    {{ week_ending('date') }} as week_ending,
    count(*)::integer as days,
    {%- for measure in measures %}
    {{ exact_sum('new_' ~ measure) }} as new_{{ measure }},
    sum(reported_new_{{ measure }})::bigint as reported_new_{{ measure }},
    {%- endfor %}
    {%- for measure in measures %}
    arg_max(cumulative_{{ measure }}, date) as cumulative_{{ measure }},
    {%- endfor %}
    is_simulated,
    {{ exact_sum('new_admissions') }} as new_admissions,
    sum(reported_new_admissions)::bigint as reported_new_admissions,
    arg_max(cumulative_admissions, date) as cumulative_admissions
from days
group by all
union all by name
select
    'who' as source,
    region,
    week_ending,
    7 as days,
    {%- for stream in ['cases', 'deaths'] %}
    max(new) filter (stream = '{{ stream }}') as new_{{ stream }},
    max(reported_new) filter (stream = '{{ stream }}')::bigint as reported_new_{{ stream }},
    max(cumulative) filter (stream = '{{ stream }}') as cumulative_{{ stream }},
    {%- endfor %}
    is_simulated
from who_weeks
cross join settings
group by all
order by source, region, week_ending
