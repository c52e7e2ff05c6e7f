with life_table as (select * from {{ source('raw', 'life_table') }})

select age, death_probability from life_table
