{# undercount/_answers/rules.py also runs this, for one method and on earlier releases' warehouses. -#}
{% set ends = ['', '_lower', '_upper'] -%}

with weeks as (select * from {{ ref('infections_weekly') }} where cumulative_infections is not null),

days as (select * from {{ ref('infections_daily') }} where cumulative_infections is not null),

summaries as (select * from {{ ref('region_summary') }} where fit_status in ('ok', 'warning')),

fits as (select * from {{ ref('int_fits') }}),

methods as (select * from {{ ref('methods') }}),

checks as (select * from {{ ref('fit_checks') }} where not passed),

left_out as (select * from {{ ref('int_surveys_left_out') }}),

surveys as (select * from {{ ref('int_surveys_listed') }}),

regions as (select * from {{ ref('regions') }}),

cases as (select * from {{ ref('int_cases_to_date') }}),

last_reports as (select 'joint' as method, * from {{ ref('int_last_reports') }}),

-- One method answers for all of a region's weeks, so that its totals never jump from one method's to another's.
chosen as (
    select
        method, region, summaries.population, summaries.regions_lacking, run_id,
        label as method_label, methods.caveat as method_caveat
    from summaries
    inner join methods using (method)
    inner join fits using (method, region)
    semi join weeks using (method, region)
    qualify row_number() over (partition by region order by preference) = 1
),

-- The first sentence of a fit's reason, and then that of each other check that it failed.
warnings as (
    select method, region, list(sentence order by place) as warnings
    from (
        select
            method,
            region,
            regexp_replace(regexp_replace(text, '\s+', ' ', 'g'), '(\.) [A-Z].*', '\1') as sentence,
            min(strpos(fit_reason, text)) as place
        from (
            select method, region, fit_reason as text from fits
            union all
            select method, region, detail from checks
        )
        inner join fits using (method, region)
        where fit_status = 'warning'
        group by all
    )
    group by all
),

-- The user may well expect these to set the level.
unfitted as (
    select
        method,
        region,
        string_agg(
            if(results = 1, 'One of its survey results is', results || ' of its survey results are')
            || ' left out (' || reason || ').',
            ' ' order by reason
        ) as unfitted_surveys
    from (
        select method, region, reason, count(*) as results
        from left_out
        inner join chosen using (region)
        where not is_published and not is_expected and (is_for_every_method or method = 'joint')
        group by all
    )
    group by all
),

taken_on_trust as (
    select region
    from surveys
    anti join left_out using (region, survey, kind, is_published)
    where follows_vaccination and antibody_target is null
),

last_days as (
    select method, region, {{ week_ending('date') }} as week_ending, max(date) as last_day
    from days
    semi join chosen using (method, region)
    group by all
),

counted as (
    select
        weeks.*,
        chosen.* exclude (method, region),
        coalesce(last_day, week_ending) as as_of,
        unfitted_surveys,
        list_filter(warnings, lambda warning: not contains(coalesce(basis_caveat, ''), warning)) as warnings,
        method = 'joint' and not cases.is_reported as is_unreported,
        -- The published methods each read a source of their own, and their ratio says how many cases it had.
        round(case
            when method = 'joint' then cases.cumulative_cases
            else cumulative_infections / nullif(undercount_factor, 0)
        end)::bigint as cumulative_cases
    from weeks
    inner join chosen using (method, region)
    left join last_days using (method, region, week_ending)
    left join unfitted using (method, region)
    left join warnings using (method, region)
    left join cases using (region, week_ending)
)

select
    region,
    name,
    level,
    parent,
    week_ending,
    as_of,
    method,
    method_label,
    {%- for end in ends %}
    ever_infected_share{{ end }} * counted.population as people_infected{{ end }},
    {%- endfor %}
    columns('^ever_infected_share'),
    columns('^infections'),
    columns('^cumulative_infections'),
    case
        when is_unreported then null
        -- Totals that take in a time before the first week do not say how many of their cases are that week's.
        when week_ending = min(week_ending) over (partition by region)
            and cumulative_infections > 2 * coalesce(infections, 0) then null
        when week_ending = min(week_ending) filter (cumulative_cases is not null) over (partition by region)
            then cumulative_cases
        else cumulative_cases - lag(cumulative_cases) over (partition by region order by week_ending)
    end as new_cases,
    cumulative_cases,
    {%- for end in ends %}
    cumulative_infections{{ end }} / nullif(cumulative_cases, 0) as undercount_factor{{ end }},
    {%- endfor %}
    counted.population,
    interval_level,
    fit_status,
    concat_ws(
        ' ',
        case when fit_status = 'warning' then 'Use with care.' end,
        nullif(array_to_string(warnings, ' '), ''),
        case
            when round(cumulative_infections) < cumulative_cases
                then 'It is below the reported cases, so do not quote it.'
        end,
        case
            when not contains(coalesce(array_to_string(warnings, ' '), ''), 'lacks ' || regions_lacking)
                then 'It leaves out ' || regions_lacking || '.'
        end,
        case
            when counted_from is not null
                then 'It leaves out infections before ' || strftime(counted_from, '%-d %B %Y') || '.'
        end,
        case when is_extrapolated then 'This week lies beyond the data that set the level, and may be far off.' end,
        case
            when basis_caveat is not null then basis_caveat
            -- An earlier release stored no basis.
            when level = 'county' then 'No survey of this county was fitted: its level comes from its state.'
            when is_after_last_survey then 'No survey is as late as this, so the level rests on assumptions.'
            else method_caveat
        end,
        unfitted_surveys,
        case when basis = 'own surveys' and region in (from taken_on_trust) then
            'Some of its surveys follow vaccination and name no antibody_target; if vaccines give that antibody, it is too high.'
        end
    ) as caveat,
    counted_from,
    includes_reinfections,
    is_extrapolated,
    is_after_last_survey,
    counted.is_simulated,
    run_id,
    basis,
    columns('^prevalence'),
    chance_rising,
    reported_through,
    released_on,
    columns('^(recently_infected|reinfected)_share')
from counted
inner join regions using (region)
left join last_reports using (method, region)
-- In this order, a query for one region reads only that region's rows.
order by region, week_ending
