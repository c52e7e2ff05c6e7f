{{ with_fit_status(source('estimates', 'deconvolution_ratios'), ref('int_fits'), 'deconvolution') }}
order by region, date
