with supplied as (select * from {{ source('raw', 'surveys') }})

select
    *,
    regexp_extract(age_group, '^\d+')::integer as youngest,
    if(age_group like '%+', 120, regexp_extract(age_group, '\d+$')::integer) as oldest
from supplied
