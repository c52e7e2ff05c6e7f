{# Name schemas `marts` and `staging`, where dbt would write `main_marts` and `main_staging`. #}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {{ custom_schema_name or target.schema }}
{%- endmacro %}
