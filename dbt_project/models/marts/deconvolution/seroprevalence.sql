{{ with_fit_status(source('estimates', 'deconvolution_seroprevalence'), ref('int_fits'), 'deconvolution') }}
order by region, date
