-- What were one place's infections and reported cases, week by week?
-- new_cases is null in weeks without case reports.
select
    name, week_ending, round(columns('^infections'))::bigint, interval_level, new_cases, method, caveat
from marts.answers
where region = {{ largest('answers', 'infections is not null') }}
order by week_ending desc
