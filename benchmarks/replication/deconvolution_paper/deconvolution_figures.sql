create temp macro reported(era, states) as (
    select string_agg(fixed(100 * detected_share, 1), ', ' order by list_position(states, region))
    from variant_eras where variant = era and list_contains(states, region)
);

create temp macro states_reporting(era, share) as (
    select count(*) from variant_eras where variant = era and detected_share >= share
);

from (values
    ('Reported while Delta led, %: NJ, MD, CT, FL', '4.6, 7.4, 8.0, 8.7', reported('Delta', ['NJ', 'MD', 'CT', 'FL'])),
    ('States under 30%, at 40% or more, at 50% or more', '39, 4, 0', concat_ws(
        ', ', states_reporting('Delta', 0) - states_reporting('Delta', 0.3),
        states_reporting('Delta', 0.4), states_reporting('Delta', 0.5)
    )),
    ('Reported while Alpha led, %: LA, CA', '11.7, 14.4', reported('Alpha', ['LA', 'CA'])),
    ('States at 40% or more, at 50% or more', '23, 22', concat_ws(
        ', ', states_reporting('Alpha', 0.4), states_reporting('Alpha', 0.5)
    )),
    ('Reported while Other led, %: OH, MD', '22.0, 22.3', reported('Other', ['OH', 'MD'])),
    ('States at 40% or more, at 50% or more', '28, 14', concat_ws(
        ', ', states_reporting('Other', 0.4), states_reporting('Other', 0.5)
    )),
    ('Reported cases, deconvolved cases, infections (millions)', '46.4, 47.9, 170.9', (
        select format('{:.1f}, {:.1f}, {:.1f}', sum(reported_cases) / 1e6, sum(deconvolved_cases) / 1e6, sum(infections) / 1e6)
        from deconvolution_daily where region = 'US'
    )),
    ('Median IHR, CHR', '0.027, 0.074', (
        select format('{:.3f}, {:.3f}', median(ihr), median(chr)) from hospitalisation_ratios
    )),
    ('Pooled phi', '0.98845', (select fixed(max(retention), 5) from deconvolution_parameters))
) as figures ("Quantity", "Authors", "Ours")
