{# One row per report and column that matches `pattern`, whose first group is the measure. #}
{% macro by_measure(reports, pattern, value) -%}
    unpivot (select source, region, report_date, columns('{{ pattern }}') as '\1' from {{ reports }})
    on columns(* exclude (source, region, report_date))
    into name measure value {{ value }}
{%- endmacro %}
