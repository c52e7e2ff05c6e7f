{{ with_fit_status(source('estimates', 'bias_analysis_priors'), ref('int_fits'), 'bias_analysis') }}
order by region, parameter, value
