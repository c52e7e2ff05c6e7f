-- Where do the methods disagree most?
select
    region,
    quantity,
    count(*) as weeks,
    median(ratio) as median_highest_over_lowest,
    avg(intervals_overlap::integer) as share_of_weeks_overlapping,
    max(fit_status) as fit_status
from marts.method_disagreement
group by region, quantity
order by median_highest_over_lowest desc
