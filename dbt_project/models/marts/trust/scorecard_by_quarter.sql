with pairs as (
    select *, date_trunc('quarter', survey_date)::date as quarter_start
    from {{ ref('scorecard_pairs') }}
)

{{ score_pairs('pairs', ['method', 'yardstick', 'quarter_start']) }}
order by yardstick, method, quarter_start
