{# Why a survey of, say, children alone sets no level. Its results by age are still fitted. #}
{% macro some_ages_reason() -%}
    'it covers only some ages'
{%- endmacro %}
