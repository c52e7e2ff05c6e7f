-- The columns of marts.answers, from the marts that a warehouse of any format has.
with chosen as (
    select method, region, population, fit_reason as reason, label as method_label, caveat as method_caveat
    from marts.region_summary
    inner join ({methods}) using (method)
    where fit_status in ('ok', 'warning') and cumulative_infections is not null
    qualify row_number() over (partition by region order by preference) = 1
),

-- As in marts.answers: the first sentence of a fit's reason, and then that of each other check that it failed.
warnings as (
    select method, region, list(sentence order by place) as warnings
    from (
        select
            method,
            region,
            regexp_replace(regexp_replace(text, '\s+', ' ', 'g'), '(\.) [A-Z].*', '\1') as sentence,
            min(strpos(reason, text)) as place
        from (select method, region, reason as text from chosen union all {failed_checks})
        inner join chosen using (method, region)
        group by all
    )
    group by all
),

last_days as (
    select
        *,
        date + (6 - dayofweek(date))::integer as week_ending,
        round(cumulative_infections / nullif(undercount_factor, 0))::bigint as cumulative_cases
    from marts.infections_daily
    inner join chosen using (method, region)
    where cumulative_infections is not null
    qualify date = max(date) over (partition by region, week_ending)
)

select
    region,
    regions.name,
    case when fips = '00' then 'nation' when fips is not null then 'state' end as level,
    parent,
    week_ending,
    date as as_of,
    method,
    method_label,
    days.ever_infected_share * days.population as people_infected,
    days.ever_infected_share_lower * days.population as people_infected_lower,
    days.ever_infected_share_upper * days.population as people_infected_upper,
    days.ever_infected_share, days.ever_infected_share_lower, days.ever_infected_share_upper,
    weeks.infections, weeks.infections_lower, weeks.infections_upper,
    days.cumulative_infections, days.cumulative_infections_lower, days.cumulative_infections_upper,
    cumulative_cases - coalesce(
        lag(cumulative_cases) over (partition by region order by date),
        -- Totals that take in a time before the first week do not say how many of their cases are that week's.
        case when row_number() over (partition by region order by date) > 1
            or days.cumulative_infections <= 2 * weeks.infections then 0 end
    ) as new_cases,
    cumulative_cases,
    days.undercount_factor, days.undercount_factor_lower, days.undercount_factor_upper,
    days.population,
    days.interval_level,
    days.fit_status,
    concat_ws(
        ' ',
        case when days.fit_status = 'warning' then concat_ws(
            ' ',
            'Use with care.',
            nullif(array_to_string(
                list_filter(warnings, lambda warning: not contains(coalesce(basis_caveat, ''), warning)), ' '
            ), '')
        ) end,
        case
            when round(days.cumulative_infections) < cumulative_cases
                then 'It is below the reported cases, so do not quote it.'
        end,
        'It leaves out infections before ' || strftime(days.counted_from, '%-d %B %Y') || '.',
        if(days.is_extrapolated, 'This week lies beyond the data that set the level, and may be far off.', null),
        coalesce(basis_caveat, method_caveat)
    ) as caveat,
    days.counted_from,
    days.includes_reinfections,
    days.is_extrapolated,
    false as is_after_last_survey,
    days.is_simulated,
    fits.run_id,
    basis
from last_days as days
inner join marts.regions using (region)
inner join (select method, region, run_id from marts.fit_diagnostics) as fits using (method, region)
left join warnings using (method, region)
left join (
    from marts.infections_weekly
    union all by name
    select null::varchar as basis, null::varchar as basis_caveat where false
) as weeks using (method, region, week_ending)
