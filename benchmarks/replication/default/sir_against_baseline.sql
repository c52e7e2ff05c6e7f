select
    '`' || yardstick || '`' as "Yardstick",
    regions_closer as "Regions where `sir` is closer",
    regions_further as "Where twice reported cases is",
    outcome as "Outcome for `sir`"
from scorecard_matchups
where method = 'sir' and rival = 'twice_reported_cases' and yardstick in ('donor', 'commercial')
order by yardstick
