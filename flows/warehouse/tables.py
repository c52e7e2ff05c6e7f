"""Create our tables, or bring those of an earlier release up to date."""

from collections.abc import Mapping
from importlib.resources import files

import duckdb

from undercount._answers import warehouse


def quoted(*names: str) -> str:
    return ".".join('"' + name.replace('"', '""') + '"' for name in names)


def insert(connection: duckdb.DuckDBPyConnection, table: str, *values: object, **named: object) -> None:
    """Add one row, whose values are either all in order or all named."""
    row, columns = [*values, *named.values()], f"({', '.join(named)})" if named else ""
    connection.execute(f"insert into {table} {columns} values ({', '.join('?' * len(row))})", row)


def create_table(connection: duckdb.DuckDBPyConnection, name: str, columns: Mapping[str, str]) -> None:
    """Give the table these columns in this order. Its rows stay, with null in a column that is new."""
    definitions = ", ".join(f"{quoted(column)} {kind}" for column, kind in columns.items())
    connection.execute(f"create table if not exists {name} ({definitions})")
    present = connection.sql(f"from {name}").columns
    if present == list(columns):
        return
    values = ", ".join(
        f"cast({quoted(column) if column in present else 'null'} as {kind}) as {quoted(column)}"
        for column, kind in columns.items()
    )
    connection.execute(f"create or replace table {name} as select {values} from {name}")


def create_shared_tables(connection: duckdb.DuckDBPyConnection) -> None:
    """Create what schema.sql declares, and mark the file as a warehouse of this format."""
    with duckdb.connect() as blank:
        blank.execute(files(__package__).joinpath("schema.sql").read_text(encoding="utf-8"))
        declared = blank.execute(
            """
            select schema_name, table_name, list((column_name, data_type) order by column_index)
            from duckdb_columns() where not internal group by all order by all
            """
        ).fetchall()
    for schema, table, columns in declared:
        connection.execute(f"create schema if not exists {schema}")
        create_table(connection, f"{schema}.{table}", dict(columns))
    connection.execute("delete from meta.undercount")
    insert(connection, "meta.undercount", format_version=warehouse.FORMAT_VERSION)
