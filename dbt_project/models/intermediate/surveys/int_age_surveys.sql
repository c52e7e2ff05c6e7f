with results as (select * from {{ ref('int_age_results') }})

select * exclude (survey, kind, is_usable, reason) from results where is_usable order by all
