{# People by single year of age, from a relation with the `region` and age groups of the seed `countries`. #}
{% macro country_ages(countries) -%}
    select
        region,
        (first_age + unnest(range(if(first_age = 100, 1, 5))))::integer as age,
        people / if(first_age = 100, 1, 5) as population
    from (
        select region, age_group[5:]::integer as first_age, people
        from (select region, columns('^age_') from {{ countries }})
        unpivot (people for age_group in (columns('^age_')))
    )
{%- endmacro %}
