-- How did the shares of infections that were reported, admitted and fatal change?
-- These are the joint model's, for the infections of the first week of each quarter.
select name, week_ending, columns('^(detected_share|admitted_share|ifr)'), interval_level, is_after_last_survey
from marts.infections_weekly
inner join marts.regions using (region)
{% set has_rates = "method = 'joint' and coalesce(detected_share, admitted_share, ifr) is not null" %}
where method = 'joint' and region = {{ largest('infections_weekly', has_rates) }}
    and coalesce(detected_share, admitted_share, ifr) is not null
qualify week_ending = min(week_ending) over (partition by date_trunc('quarter', week_ending))
order by week_ending
