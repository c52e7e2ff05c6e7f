{#
    Each delay's support, and the days before and after t whose rows make its histogram. The period bounds
    the date on which the delay ends. All are those of Lobay et al. (2024); ends are included.
#}
{% macro delay_definitions() -%}
    select * from (
        values
            ('onset_to_specimen', -3, 21, 25, 21, date '2020-03-01', date '2023-02-28'),
            ('specimen_to_report', 1, 60, 74, 60, date '2020-06-01', date '2023-02-28')
    ) as definitions (delay, shortest_days, longest_days, days_before, days_after, period_start, period_end)
{%- endmacro %}

{#
    `mean_days` and `sd_days` of `delay_days`, weighted by `patient_count`. The sums are whole numbers, so
    they do not depend on the order of addition. Use it in a grouped select list.
#}
{% macro histogram_moments() -%}
    sum(patient_count * delay_days) / sum(patient_count) as mean_days,
    sqrt(
        sum(patient_count) * sum(patient_count * delay_days * delay_days)
        - sum(patient_count * delay_days) * sum(patient_count * delay_days)
    ) / sum(patient_count) as sd_days
{%- endmacro %}
