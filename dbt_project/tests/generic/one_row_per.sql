{# The table's grain: these columns are never null, and no two rows share them. #}
{% test one_row_per(model, columns) %}

select {{ columns | join(', ') }}, count(*) as row_count
from {{ model }}
group by all
having count(*) > 1 {% for column in columns %} or {{ column }} is null {% endfor %}

{% endtest %}
