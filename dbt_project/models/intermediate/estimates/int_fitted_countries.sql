with fits as (select * from {{ ref('int_fits') }} where method = 'joint' and fit_status in ('ok', 'warning')),

countries as (select * from {{ ref('int_countries') }}),

days as (select distinct region from {{ source('estimates', 'daily') }} where method = 'joint')

-- The US and its territories have days only where the US sources gave their estimates.
select region from fits semi join countries using (region) anti join days using (region) order by region
