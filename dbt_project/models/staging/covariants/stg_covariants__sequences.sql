with sequences as (select * from {{ source('raw', 'covariants_sequences') }})

select
    region,
    -- `week` opens a two-week period.
    week + 14 as date,
    cluster,
    cluster = 'total_sequences' as is_total,
    coalesce(
        nullif(regexp_extract(cluster, '\b(Alpha|Beta|Gamma|Delta|Epsilon|Iota|Omicron)\b', 1), ''),
        -- Later releases name Omicron's clades by lineage, as in "22B (BA.5)". They are 21K to 21M, and all since.
        case when regexp_matches(cluster, '^(21[K-M]|2[2-9][A-Z])\b') then 'Omicron' end
    ) as variant,
    sequences
from sequences
