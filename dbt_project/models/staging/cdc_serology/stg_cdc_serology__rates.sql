with laboratories as (select * from {{ source('raw', 'cdc_laboratory_survey') }}),

donors as (select * from {{ source('raw', 'cdc_donor_survey') }}),

quarterly_donors as (select * from {{ source('raw', 'cdc_quarterly_donor_survey') }}),

late_assay as (select first_date as late_date from {{ ref('assays') }} where series = 'commercial_late'),

-- Ranges read "Aug 26 - Sep 9, 2020" or "Dec 28, 2020 - Jan 8, 2021".
ranges as (
    select
        *,
        split_part(collection_dates, ' - ', 1) as start_text,
        strptime(split_part(collection_dates, ' - ', 2), '%b %d, %Y')::date as end_date,
        strptime(
            case when contains(start_text, ',') then start_text else start_text || ', ' || year(end_date) end,
            '%b %d, %Y'
        )::date as written_start,
        case
            when written_start > end_date then (written_start - interval 1 year)::date else written_start
        end as start_date
    from laboratories
    cross join late_assay
),

-- Until the late assay some laboratories tested for spike antibodies, though the file says nucleocapsid.
-- Antibodies from infection do not halve when a more sensitive assay takes over, so such a fall shows them.
spike_sites as (
    select region
    from ranges
    where rate not in (0, 666, 777)
    group by region
    having max(rate) filter (start_date < late_date)
        > 2 * arg_min(rate, start_date) filter (start_date >= late_date)
),

rounds as (
    select
        'commercial' as survey,
        region as area,
        {{ middle_date('start_date', 'end_date') }} as date,
        columns('^(sample_size|rate)')
    from ranges
    where region <> 'US' and end_date is not null
        -- Vaccination began on 14 December 2020, and gave antibodies two weeks later.
        and not (region in (from spike_sites) and end_date >= date '2020-12-28' and start_date < late_date)
    union all by name
    select 'donor' as survey, area, median_donation_date as date, columns('^(sample_size|rate)')
    from donors
    -- The nation and the four census regions repeat the states' donors.
    where not regexp_full_match(area, 'ALL|CR[1-4]')
    union all by name
    select 'donor_2022' as survey, region as area, quarter_start + 45 as date, columns('^(sample_size|rate)')
    from quarterly_donors
    where region <> 'US'
),

results as (
    select
        survey,
        area,
        date,
        sample_size,
        rate,
        rate_lower,
        rate_upper,
        {%- for ages in ['18_to_49', '50_to_64', '65_and_over'] %}
        case when survey = 'commercial' and rate_{{ ages }} <= 100 then rate_{{ ages }} / 100 end as share_{{ ages }},
        {%- endfor %}
    from rounds
    {%- for youngest, oldest in [(0, 4), (5, 11), (12, 17), (0, 17), (16, 29), (18, 49), (30, 49), (50, 64), (65, 120)] %}
    {%- set ages = youngest ~ ('_and_over' if oldest == 120 else '_to_' ~ oldest) %}
    union all by name
    select
        survey,
        area,
        date,
        {{ youngest }} as youngest,
        {{ oldest }} as oldest,
        {%- for column in ['sample_size', 'rate', 'rate_lower', 'rate_upper'] %}
        {{ column }}_{{ ages }} as {{ column }},
        {%- endfor %}
    from rounds
    {%- endfor %}
)

select
    survey,
    -- A donor area counts for the state that it is named after, even where it crosses a border.
    split_part(area, '-', 1) as region,
    area,
    date,
    youngest,
    oldest,
    sample_size,
    rate / 100 as positive_share,
    case when rate_lower <= rate then rate_lower / 100 end as positive_share_lower,
    case when rate_upper between rate and 100 then rate_upper / 100 end as positive_share_upper,
    columns('^share_')
from results
-- 666 stands for no specimens and 777 for fewer than 75.
where rate not in (666, 777) and sample_size > 0 and case survey
    when 'commercial' then rate_lower is not null and rate_upper is not null
    -- A few states have a handful of donors, whose weighted share says next to nothing.
    when 'donor_2022' then sample_size >= 50
    else true
end
