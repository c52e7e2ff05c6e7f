-- How far did the latest refresh revise each place's total?
-- Each place's last two runs are compared, on the last week that both have.
with ranked as (
    select *, dense_rank() over (partition by region order by run_id desc) as age
    from marts.answers_history
)
select
    name, week_ending, earlier.run_id as earlier_run, later.run_id as later_run,
    round(earlier.cumulative_infections)::bigint as earlier_total,
    round(later.cumulative_infections)::bigint as later_total,
    later.cumulative_infections / nullif(earlier.cumulative_infections, 0) - 1 as relative_change
from ranked as later
inner join ranked as earlier using (region, week_ending)
inner join marts.regions using (region)
where later.age = 1 and earlier.age = 2
qualify week_ending = max(week_ending) over (partition by region)
order by later_run desc, abs(relative_change) desc
