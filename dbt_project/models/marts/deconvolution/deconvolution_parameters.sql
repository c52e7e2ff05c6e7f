{{ with_fit_status(source('estimates', 'deconvolution_parameters'), ref('int_fits'), 'deconvolution') }}
order by region
