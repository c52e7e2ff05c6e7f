-- What share of infections was reported while each variant led?
select
    region, variant, first_date, detected_share, detected_share_lower, detected_share_upper,
    interval_level, fit_status
from marts.variant_eras
order by region, first_date
