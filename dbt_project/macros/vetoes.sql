{# True when the user's `overrides` say, of any day from `first_date` to `last_date`, that its count is sound. #}
{% macro is_vetoed(overrides, region, measure, first_date, last_date) -%}
    exists (
        from {{ overrides }} as veto
        where
            (veto.region, veto.measure) = ({{ region }}, {{ measure }})
            and not veto.is_backlog
            and veto.report_date between {{ first_date }} and {{ last_date }}
    )
{%- endmacro %}
