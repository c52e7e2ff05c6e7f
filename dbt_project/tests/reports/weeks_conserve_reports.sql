{% set counts = ['new_cases', 'new_deaths', 'new_tests', 'new_admissions'] %}

with daily as (
    select source, region, count(*) as days {%- for count in counts %}, sum({{ count }}) as {{ count }}{% endfor %}
    from {{ ref('reports_daily') }}
    group by all
),

weekly as (
    select source, region, sum(days) as days {%- for count in counts %}, sum({{ count }}) as {{ count }}{% endfor %}
    from {{ ref('reports_weekly') }}
    -- The other rows are of reports that have no days.
    semi join (select source, region, {{ week_ending('date') }} as week_ending from {{ ref('reports_daily') }})
        using (source, region, week_ending)
    group by all
)

select *
from daily
full join weekly using (source, region)
where
    daily.days is distinct from weekly.days
    {%- for count in counts %}
    or {{ totals_differ('daily.' ~ count, 'weekly.' ~ count) }}
    {%- endfor %}
