with pairs as (select * from {{ ref('int_delay_pairs_selected') }}),

definitions as ({{ delay_definitions() }}),

binned as (
    -- Long delays count here, though they are dropped later: they show which regions had backlogs.
    select
        *,
        case
            when start_date <= date '2020-07-16' then 1
            when start_date <= date '2020-10-16' then 2
            when start_date <= date '2021-01-15' then 3
        end as period,
        delay_days // 50 as bin
    from pairs
    where delay = 'specimen_to_report' and drop_reason is null and delay_days >= 50 and region != 'US'
),

log_counts as (
    select period, bin, region, ln(sum(patient_count)) as log_count
    from binned
    where period is not null
    group by all
),

flagged as (
    select period, bin, region
    from log_counts
    window peers as (partition by period, bin)
    qualify
        log_count > median(log_count) over peers
        + 1.5 * (quantile_cont(log_count, 0.75) over peers - quantile_cont(log_count, 0.25) over peers)
),

backlogs as (
    select delay, region, start_date, end_date, true as is_backlog
    from binned
    inner join flagged using (period, bin, region)
    qualify sum(patient_count) over (partition by period, bin, region, end_date) >= if(bin <= 2, 2000, 500)
)

select
    pairs.* exclude (end_date, drop_reason),
    case
        when drop_reason is not null then drop_reason
        when is_backlog then 'backlog'
        when delay_days > longest_days then 'delay_too_long'
    end as drop_reason
from pairs
inner join definitions using (delay)
left join backlogs using (delay, region, start_date, end_date)
