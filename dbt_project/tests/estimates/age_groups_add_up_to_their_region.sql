select region, week_ending
from {{ ref('answers_by_age') }} as ages
inner join {{ ref('answers') }} as answers using (region, week_ending)
group by region, week_ending, answers.people_infected
having abs(sum(ages.people_infected) - answers.people_infected) > 0.005 * answers.people_infected + 1
