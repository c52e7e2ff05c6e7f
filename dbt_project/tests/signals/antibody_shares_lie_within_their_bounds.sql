select *
from {{ ref('int_antibody_observations') }}
where
    coalesce(sample_size, 0) < 1
    or not coalesce(positive_share > 0 and positive_share <= 1, false)
    or positive_share_lower not between 0 and positive_share
    or positive_share_upper not between positive_share and 1
