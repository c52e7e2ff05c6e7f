{# Turn long estimates into `x`, `x_lower` and `x_upper` for each quantity. Use it in a grouped select list. #}
{% macro widen_estimates(quantities) -%}
    {%- for quantity in quantities %}
    max(estimate) filter (quantity = '{{ quantity }}') as {{ quantity }},
    max(lower) filter (quantity = '{{ quantity }}') as {{ quantity }}_lower,
    max(upper) filter (quantity = '{{ quantity }}') as {{ quantity }}_upper,
    {%- endfor %}
    max(interval_level) as interval_level
{%- endmacro %}

{# The median and central 95% interval of each column over draws. Use it in a grouped select list. #}
{% macro summarise_draws(columns) -%}
    {%- for column in columns %}
    quantile_cont({{ column }}::double, 0.5) as {{ column }},
    quantile_cont({{ column }}::double, 0.025) as {{ column }}_lower,
    quantile_cont({{ column }}::double, 0.975) as {{ column }}_upper,
    {%- endfor %}
    0.95::double as interval_level
{%- endmacro %}
