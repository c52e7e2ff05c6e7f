{# Turn long estimates into `x`, `x_lower` and `x_upper` for each quantity. Use it in a grouped select list. #}
{% macro widen_estimates(quantities) -%}
    {#- DuckDB takes half as long again over so many `filter` clauses. #}
    {%- for quantity in quantities %}
    max(if(quantity = '{{ quantity }}', estimate, null)) as {{ quantity }},
    max(if(quantity = '{{ quantity }}', lower, null)) as {{ quantity }}_lower,
    max(if(quantity = '{{ quantity }}', upper, null)) as {{ quantity }}_upper,
    {%- endfor %}
    max(interval_level) as interval_level
{%- endmacro %}

{# A query for a table that `method` wrote, with the `fit_status` and `is_simulated` of each row's region. #}
{% macro with_fit_status(table, fits, method) -%}
    select stored.*, fit_status, is_simulated
    from {{ table }} as stored
    left join (from {{ fits }} where method = '{{ method }}') as fits using (region)
{%- endmacro %}
