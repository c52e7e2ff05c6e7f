with scenarios as (select * from {{ source('estimates', 'bias_analysis_scenarios') }}),

summaries as (select * from {{ ref('bias_summary') }})

select
    region,
    scenario,
    position,
    changes,
    as_of,
    population,
    {%- for bound in ['', '_lower', '_upper'] %}
    scenarios.cumulative_infections{{ bound }},
    {%- endfor %}
    scenarios.interval_level,
    scenarios.cumulative_infections / nullif(summaries.cumulative_infections, 0) as ratio_to_base,
    effective_draws,
    scenarios.cumulative_infections_lower <= reported_cases
    or scenarios.cumulative_infections_upper >= population as is_clipped,
    case
        when scenarios.cumulative_infections is null then 'failed'
        when reason is not null then 'warning'
        else summaries.fit_status
    end as fit_status,
    -- The base case's own reason is already part of the region's.
    nullif(concat_ws(' ', case when position > 0 then reason end, summaries.fit_reason), '') as fit_reason,
    is_simulated
from scenarios
left join summaries using (region)
order by region, position
