with summaries as (select * from {{ ref('region_summary') }} where method = 'bias_analysis'),

days as (select * from {{ source('estimates', 'bias_analysis_days') }}),

split as (select * from {{ source('estimates', 'bias_analysis_split') }})

select
    summaries.region,
    as_of,
    population,
    covers,
    reported_cases,
    reported_tests,
    reported_cases / reported_tests as positive_share,
    1000 * reported_tests / population as tests_per_1000,
    1000 * reported_cases / population as cases_per_1000,
    {%- for bound in ['', '_lower', '_upper'] %}
    1000 * ever_infected_share{{ bound }} as infections_per_1000{{ bound }},
    {%- endfor %}
    {%- for name in ['cumulative_infections', 'undercount_factor', 'testing_share', 'accuracy_share'] %}
    {{ name }},
    {{ name }}_lower,
    {{ name }}_upper,
    {%- endfor %}
    summaries.interval_level,
    is_clipped,
    is_extrapolated,
    fit_status,
    fit_reason,
    is_simulated
from summaries
left join days on days.region = summaries.region and days.date = as_of
left join split on split.region = summaries.region
order by summaries.region
