from undercount._answers.warehouse import read_only

TABLES = """
    select schema_name || '.' || table_name, list(column_name order by column_index) from duckdb_columns()
    where schema_name in ('seeds', 'staging', 'intermediate', 'marts') group by all
"""
# These hold a refresh's times.
OF_THE_RUN = {"marts.runs", "marts.sources", "marts.fit_diagnostics"}


def test_it_stores_the_rows_that_dbt_and_workers_do(
    quick_refresh, one_method_warehouse, demo_data, tmp_path, query
):
    quick_refresh(tmp_path, "--data", demo_data, "--methods", "sir", "--regions", "indiana", "--workers", 1)
    ours = tmp_path / "undercount.duckdb"
    tables = dict(query(ours, TABLES))
    assert tables == dict(query(one_method_warehouse, TABLES))

    def contents(path):
        with read_only(path) as connection:
            sql = "select count(*), sum(hash(*columns(*))) from {}"
            return {table: connection.execute(sql.format(table)).fetchall() for table in tables}

    quick, full = contents(ours), contents(one_method_warehouse)
    assert {table for table in tables if quick[table] != full[table]} <= OF_THE_RUN
