-- Which counties of a state had the most infected?
-- A county's level comes from its state. Do not rank counties whose intervals overlap.
{% set state = one("select parent from marts.answers where level = 'county' group by parent order by sum(population) desc") %}
select name, region as fips, as_of, columns('^ever_infected_share'), interval_level, population, caveat
from marts.answers
where level = 'county' and parent = {{ state }}
    and {{ surveyed_week("level = 'county'") }} between week_ending - 6 and week_ending
order by ever_infected_share desc
