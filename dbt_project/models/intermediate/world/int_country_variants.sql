with countries as (select * from {{ ref('int_countries') }} where subregion is not null),

known as (
    select region, 'Delta' as variant, delta_date as own_date from {{ ref('variant_majorities') }}
    union all
    select region, 'Omicron', omicron_date from {{ ref('variant_majorities') }}
)

select
    region,
    variant,
    coalesce(
        own_date,
        quantile_disc(own_date, 0.5) over (partition by variant, subregion),
        quantile_disc(own_date, 0.5) over (partition by variant)
    ) as majority_date
from countries
cross join (select distinct variant from known)
left join known using (region, variant)
order by region, variant
