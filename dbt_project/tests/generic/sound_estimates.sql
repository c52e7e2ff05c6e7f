{#
    Every estimate lies inside its interval, those named in `shares` lie from 0 to 1, and the row says how
    its fit went. The slack allows for rounding where all draws are equal.
#}
{% test sound_estimates(model, estimates, shares=[]) %}

select *
from {{ model }}
where
    fit_status is null
    {%- for column in estimates + shares %}
    or {{ column }}_lower > {{ column }} + 1e-9 * abs({{ column }})
    or {{ column }}_upper < {{ column }} - 1e-9 * abs({{ column }})
    or ({{ column }}_lower is not null and interval_level is null)
    {%- endfor %}
    {%- for column in shares %}
    or least({{ column }}_lower, {{ column }}) < 0
    or greatest({{ column }}_upper, {{ column }}) > 1
    {%- endfor %}

{% endtest %}
