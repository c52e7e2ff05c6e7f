select
    flagged(state, any_value(fit_status)) as "Infections to 2021-11-01",
    fixed(sum(ours.infections) / sum(theirs.infections), 2) as "Total, over the authors'",
    percent(sum(abs(ours.infections - theirs.infections)) / sum(theirs.infections))
        as "Summed absolute daily gap, over their total"
from reference('lobay/infections_daily.csv') as theirs
left join deconvolution_daily as ours on region = state and ours.date = theirs.date
where theirs.date <= '2021-11-01'
group by state
order by state
