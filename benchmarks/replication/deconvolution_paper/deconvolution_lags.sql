-- Here and in the other queries of this folder, the authors' figures are those of Lobay et al. (2024).
select
    '`' || signal || '`' as "Best lag to admissions, days (correlation)",
    authors as "Authors",
    lag_days || ' (' || fixed(correlation, 3) || ')' as "Ours"
from (values
    (1, 'reported_cases', '1 (0.691)'),
    (2, 'cases_by_specimen_date', '11 (0.602)'),
    (3, 'cases_by_onset_date', 'about 13'),
    (4, 'deconvolved_cases', '17 (0.601)'),
    (5, 'infections', '13 (0.513)')
) as published (place, signal, authors)
left join (from lag_correlations where is_best) using (signal)
order by place
