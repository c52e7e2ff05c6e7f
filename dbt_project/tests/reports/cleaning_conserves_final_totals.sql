-- Cleaned days add up to the last total that was published and not set aside, and none is negative.
with published as (
    select source, region, measure, arg_max(reported_total, report_date) as total
    from {{ ref('int_totals_published') }}
    anti join {{ ref('int_totals_set_aside') }} using (source, region, measure, report_date)
    group by all
),

cleaned as (
    select
        source,
        region,
        measure,
        sum(new_count) filter (report_date between start_date and last_date) as total,
        min(new_count) as lowest_count
    from {{ ref('int_reports_started') }}
    inner join {{ ref('int_report_spans') }} using (source, region)
    group by all
)

select *
from published
full join cleaned using (source, region, measure)
where lowest_count < 0 or {{ totals_differ('published.total', 'cleaned.total') }}
