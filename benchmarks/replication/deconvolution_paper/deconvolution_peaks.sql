with peaks as (
    select region, date, infections, infections_lower, infections_upper, fit_status
    from deconvolution_daily
    where date <= '2021-11-01'
    qualify row_number() over (partition by region order by infections desc) = 1
)

select
    flagged(region, peaks.fit_status) as "Highest daily infections per 100,000, to 2021-11-01",
    authors as "Authors",
    bounded(infections, infections_lower, infections_upper, 0, scale := 1e5 / population) || ', ' || date as "Ours"
from (values
    ('GA', '451 (334 to 567), 2021-08-15'),
    ('ID', '451 (312 to 590), 2021-09-07'),
    ('MT', '432 (282 to 581), 2021-09-08'),
    ('LA', '431 (252 to 610), 2021-07-20'),
    ('WY', '350 (256 to 444), 2020-11-13')
) as published (region, authors)
left join peaks using (region)
left join (from region_summary where method = 'deconvolution') using (region)
order by authors desc
