{{ with_fit_status(source('estimates', 'bias_analysis_days'), ref('int_fits'), 'bias_analysis') }}
order by region, date
