select
    flagged('`' || scenario || '`', fit_status) as "Scenario",
    changes as "Change",
    fixed(ratio_to_base, 2) as "`US` median over base"
from bias_scenarios
where region = 'US' and scenario <> 'base'
order by position
