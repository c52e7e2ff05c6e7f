with labels (position, series, label) as (
    values
        (1, 'commercial_late', 'Laboratories, 2021-22'),
        (2, 'donor_2022', 'Blood donors, 2022'),
        (3, 'commercial_early', 'Laboratories, 2020-21'),
        (4, 'donor', 'Blood donors, 2020-21')
)

select
    label as "Surveys",
    age_group as "Ages",
    fixed(observations, 0) as "Results",
    fixed(100 * median_abs_error, 1) || '%' as "Median error",
    fixed(100 * baseline_median_abs_error, 1) || '%' as "Ignoring age",
    fixed(100 * coverage, 1) || '%' as "Inside the 95% interval"
from scorecard_by_age
inner join labels using (series)
order by position, age_group
