{% set named_variants = ['Alpha', 'Beta', 'Gamma', 'Delta', 'Epsilon', 'Iota', 'Omicron'] %}

with sequences as (select * from {{ ref('stg_covariants__sequences') }}),

settings as (select * from {{ ref('stg_run__settings') }}),

periods as (
    select
        region,
        date,
        {%- for variant in named_variants %}
        coalesce(sum(sequences) filter (variant = '{{ variant }}'), 0) as "{{ variant }}",
        {%- endfor %}
        -- The named clusters can exceed the published total.
        greatest(
            sum(sequences) filter (is_total) - coalesce(sum(sequences) filter (variant is not null), 0), 0
        ) as "Other"
    from sequences
    cross join settings
    where through_date is null or date <= through_date
    group by region, date
),

starts as (
    select *, min(date) over (partition by region) as region_start, min(date) over () as release_start
    from periods
),

-- A region that began sequencing a little late has its first row copied to where the others begin.
-- After more than 8 weeks that row says too little about the start.
padded as (
    select * from periods
    union all by name
    select * exclude (region_start, release_start) replace (release_start as date)
    from starts
    where date = region_start and region_start - release_start between 1 and 56
)

select region, date, variant, sequences::bigint as sequences
from padded
unpivot (sequences for variant in ("{{ named_variants | join('", "') }}", "Other"))
