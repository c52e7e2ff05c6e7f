with published as (select * from {{ ref('paper_figures') }}),

days as (select * from {{ ref('infections_daily') }}),

summaries as (select * from {{ ref('region_summary') }}),

splits as (select * from {{ ref('bias_summary') }}),

lags as (select * from {{ ref('lag_correlations') }} where is_best),

demographic as (select * from {{ ref('demographic_estimates') }}),

diagnostics as (select * from {{ ref('fit_diagnostics') }}),

runs as (select * from {{ source('meta', 'runs') }}),

tracking as (select max(report_date) as tracking_release from {{ ref('stg_covid_tracking__reports') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

-- A figure with no date holds for the whole fit.
ours as (
    {%- for table, method, date, quantities in [
        ('days', 'method', 'date', ['cumulative_infections', 'ever_infected_share', 'undercount_factor']),
        ('summaries', 'method', 'null::date', ['ifr', 'detected_share']),
        ('splits', "'bias_analysis'", 'as_of', ['testing_share']),
    ] %}
    {%- for quantity in quantities %}
    select
        {{ method }} as method, region, '{{ quantity }}' as quantity, {{ date }} as date,
        {{ quantity }} as estimate, {{ quantity }}_lower as estimate_lower, {{ quantity }}_upper as estimate_upper,
        interval_level
    from {{ table }}
    union all by name
    {%- endfor %}
    {%- endfor %}
    select
        method,
        region,
        quantity,
        published.date,
        {%- for bound in ['', '_lower', '_upper'] %}
        1e5 * arg_max(infections{{ bound }}, infections) / max(population) as estimate{{ bound }},
        {%- endfor %}
        max(days.interval_level) as interval_level
    from published
    inner join days using (method, region)
    inner join summaries using (method, region)
    where quantity = 'peak_infections_per_100k' and days.date <= published.date
    group by all
    {%- for column in ['lag_days', 'correlation'] %}
    union all by name
    select 'deconvolution' as method, 'US' as region, signal || '_{{ column }}' as quantity, {{ column }} as estimate
    from lags
    {%- endfor %}
),

fits as (
    select
        method,
        region,
        status as fit_status,
        preset,
        diagnostics.regions_lacking,
        case method when 'demographic_ifr' then demographic.fitted_through else summaries.as_of end as fitted_through
    from diagnostics
    left join runs using (run_id)
    left join summaries using (method, region)
    left join demographic using (region)
    where status <> 'skipped'
),

compared as (
    select
        published.* exclude (fitted_through, needs_paper_preset, tracking_release, regions_lacking),
        ours.* exclude (method, region, quantity, date),
        case when not has_own_regions then fit_status end as fit_status,
        is_simulated,
        case
            when is_simulated then 'The data is simulated.'
            when has_own_regions then 'The warehouse is about other regions.'
            when fits.fit_status is null then 'This method was not fitted for this region.'
            when fits.fit_status = 'failed' or estimate is null then 'The fit gives no such figure.'
            else nullif(concat_ws(
                ' ',
                case when fits.fitted_through is distinct from published.fitted_through
                    then format('Fitted through {}, not {}.', fits.fitted_through, published.fitted_through)
                end,
                case when needs_paper_preset and preset is distinct from 'paper'
                    then 'Not run with --preset paper.'
                end,
                case when published.tracking_release <> tracking.tracking_release
                    then format(
                        'The tracking file ends on {}, not {}.', tracking.tracking_release, published.tracking_release
                    )
                end,
                case when fits.regions_lacking is distinct from published.regions_lacking
                    then 'The total covers other regions.'
                end
            ), '')
        end as incomparable_reason
    from published
    cross join settings
    cross join tracking
    left join fits using (method, region)
    left join ours
        on not is_simulated
        and not has_own_regions
        and published.method = ours.method
        and published.region = ours.region
        and published.quantity = ours.quantity
        and published.date is not distinct from ours.date
)

select
    method,
    region,
    quantity,
    date,
    figure,
    published,
    published_lower,
    published_upper,
    published_interval_level,
    estimate,
    estimate_lower,
    estimate_upper,
    interval_level,
    estimate / published - 1 as relative_difference,
    incomparable_reason is null as is_comparable,
    incomparable_reason,
    citation,
    fit_status,
    is_simulated
from compared
order by method, quantity, region, date
