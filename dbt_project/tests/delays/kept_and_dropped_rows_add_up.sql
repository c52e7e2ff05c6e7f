with drops as (select * from {{ ref('line_list_drops') }}),

files as (select * from {{ source('raw', 'files') }}),

definitions as ({{ delay_definitions() }}),

loaded as (select coalesce(sum(row_count), 0) as loaded_rows from files where table_name = 'line_lists')

select delay, loaded_rows, sum(patient_count) as counted_rows
from definitions
cross join loaded
left join drops using (delay)
group by all
having coalesce(counted_rows, 0) != loaded_rows
