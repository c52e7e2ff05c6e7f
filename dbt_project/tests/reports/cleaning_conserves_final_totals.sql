-- Cleaned days add up to the last total that was published, and none is negative.
with published as (
    select
        source,
        region,
        arg_max(cumulative_cases, report_date) as cases,
        arg_max(cumulative_deaths, report_date) as deaths,
        arg_max(cumulative_tests, report_date) as tests
    from {{ ref('int_reports_unioned') }}
    group by all
),

cleaned as (
    select
        source,
        region,
        sum(new_cases) filter (is_started) as cases,
        sum(new_deaths) filter (is_started) as deaths,
        sum(new_tests) filter (is_started) as tests,
        min(least(new_cases, new_deaths, new_tests)) as lowest_count
    from {{ ref('int_reports_daily') }}
    group by all
)

select *
from published
full join cleaned using (source, region)
where
    lowest_count < 0
    {%- for measure in ['cases', 'deaths', 'tests'] %}
    or {{ totals_differ('published.' ~ measure, 'cleaned.' ~ measure) }}
    {%- endfor %}
