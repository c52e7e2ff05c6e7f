with ages as (select * from {{ source('estimates', 'joint_ages') }}),

answers as (select * from {{ ref('answers') }} where method = 'joint' and level is distinct from 'county')

select
    region,
    name,
    age_group,
    week_ending,
    {%- for end in ['', '_lower', '_upper'] %}
    least(ages.people_infected{{ end }} / ages.population, 1) as ever_infected_share{{ end }},
    {%- endfor %}
    {%- for end in ['', '_lower', '_upper'] %}
    ages.people_infected{{ end }},
    {%- endfor %}
    round(ages.population)::bigint as population,
    interval_level,
    if(is_converged, fit_status, 'warning') as fit_status,
    concat_ws(
        ' ',
        if(is_converged, null, 'The fit of ages did not converge, so this may be far off.'),
        answers.caveat,
        ages.caveat
    ) as caveat,
    basis,
    is_simulated,
    run_id
from ages
inner join answers using (region, week_ending)
order by region, age_group, week_ending
