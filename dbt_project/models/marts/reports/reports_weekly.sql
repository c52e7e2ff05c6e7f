{% set measures = ['cases', 'deaths', 'tests'] %}
{% set joint_columns = {
    'cases': 'joint_cases', 'deaths': 'joint_deaths', 'tests': 'joint_tests', 'admissions': 'joint_admissions',
    'visits': 'joint_visit_share', 'wastewater': 'joint_wastewater'
} %}

with days as (select * from {{ ref('reports_daily') }}),

who_totals as (select * from {{ ref('stg_who__reports') }} where total is not null),

who_counts as (select * from {{ ref('int_country_counts') }}),

published as (select * from {{ ref('int_weeks_screened') }}),

admission_days as (select * from {{ ref('int_admission_days') }}),

counts as (select * from {{ ref('int_joint_counts') }}),

covariates as (select * from {{ ref('int_joint_covariates') }}),

countries as (select * from {{ ref('int_fitted_countries') }}),

-- A total's rows are sums, which have no weight in the fit.
fitted as (select * from {{ source('estimates', 'joint_streams') }} where weight is not null),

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
),

from_totals as (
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
        max(cumulative) filter (stream = '{{ stream }}') as cumulative_{{ stream }}{{ ',' if not loop.last }}
        {%- endfor %}
    from who_weeks
    group by all
),

hhs_weeks as (
    select
        'hhs' as source, region, {{ week_ending('date') }} as week_ending, count(*) as days, sum(reported) as reported
    from admission_days
    group by all
),

-- These sources give each week's own count, and no total.
from_weeks as (
    select
        source,
        region,
        week_ending,
        coalesce(max(days), 7)::integer as days,
        {%- for stream in ['deaths', 'admissions', 'cases'] %}
        max(count) filter (stream = '{{ stream }}' and rule is null) as new_{{ stream }},
        (max(coalesce(reported, count)) filter (stream = '{{ stream }}'))::bigint as reported_new_{{ stream }},
        {%- endfor %}
        max(count) filter (stream = 'visits') as visit_share
    from published
    left join hhs_weeks using (source, region, week_ending)
    group by all
),

origins as (
    select source, region, week_ending, stream from counts anti join countries using (region)
    union all
    select 'who', region, week_ending, stream from who_counts semi join countries using (region)
),

read_by_joint as (
    select source, region, week_ending, stream, reported as count
    from fitted
    inner join origins using (region, week_ending, stream)
    union all
    -- The fit makes this index from the samples.
    select 'wastewater', region, week_ending, stream, reported from fitted where stream = 'wastewater'
    union all
    select tests_source, region, week_ending, 'tests', tests
    from covariates
    semi join (from fitted anti join countries using (region)) using (region)
    where tests_source is not null
),

of_joint as (
    select
        source,
        region,
        week_ending,
        {%- for stream, name in joint_columns.items() %}
        max(count) filter (stream = '{{ stream }}') as {{ name }},
        {%- endfor %}
        map_from_entries(
            list((stream, count) order by stream) filter (stream not in ('{{ joint_columns | join("', '") }}'))
        ) as joint_others
    from read_by_joint
    group by all
)

-- Columns are only ever added at the end, so that a program may read them by position.
select
    source,
    region,
    week_ending,
    coalesce(from_totals.days, from_weeks.days, 7) as days,
    {%- for name in ['new_cases', 'reported_new_cases', 'new_deaths', 'reported_new_deaths'] %}
    coalesce(from_totals.{{ name }}, from_weeks.{{ name }}) as {{ name }},
    {%- endfor %}
    new_tests,
    reported_new_tests,
    {%- for measure in measures %}
    cumulative_{{ measure }},
    {%- endfor %}
    is_simulated,
    {%- for name in ['new_admissions', 'reported_new_admissions'] %}
    coalesce(from_totals.{{ name }}, from_weeks.{{ name }}) as {{ name }},
    {%- endfor %}
    cumulative_admissions,
    visit_share,
    columns('^joint_')
from from_totals
full join from_weeks using (source, region, week_ending)
full join of_joint using (source, region, week_ending)
cross join settings
order by source, region, week_ending
