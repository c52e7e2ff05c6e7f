{{ with_fit_status(source('estimates', 'deconvolution_days'), ref('int_fits'), 'deconvolution') }}
order by region, date
