-- The published figures are those of Wu et al. (2020).
select unnest([
    {'Quantity': 'US infections per 1,000', 'Published': '19', 'Ours': fixed(infections_per_1000, 1)},
    ('Per case', '9', fixed(undercount_factor, 1)),
    (
        'Due to incomplete testing, %', '86 (64 to 99)',
        bounded(testing_share, testing_share_lower, testing_share_upper, 1, scale := 100)
    ),
    (
        'Due to test accuracy, %', '14 (0.3 to 36)',
        bounded(accuracy_share, accuracy_share_lower, accuracy_share_upper, 1, scale := 100)
    ),
    (
        'Regions'' infections per 1,000', '3.1 to 65',
        (select fixed(min(infections_per_1000), 1) || ' to ' || fixed(max(infections_per_1000), 1) from bias_summary)
    )
], recursive := true)
from bias_summary
where region = 'US'
