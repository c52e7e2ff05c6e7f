"""What each step of a refresh was last done from, so that it can be skipped while that stays the same."""

from collections.abc import Collection, Mapping

import duckdb


def is_done(connection: duckdb.DuckDBPyConnection, step: str, content: str, tables: Collection[str]) -> bool:
    """Whether the step was done from ``content``, and nobody has since dropped a table that it made."""
    present = connection.execute("select schema_name || '.' || table_name from duckdb_tables()").fetchall()
    return marks(connection).get(step) == content and set(tables) <= {name for (name,) in present}


def marks(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    return dict(connection.execute("select step, fingerprint from meta.steps").fetchall())


def mark(connection: duckdb.DuckDBPyConnection, contents: Mapping[str, str]) -> None:
    connection.execute("delete from meta.steps where list_contains(?::varchar[], step)", [list(contents)])
    connection.execute(
        "insert into meta.steps select unnest(?::varchar[]), unnest(?::varchar[])",
        [list(contents), list(contents.values())],
    )


def forget(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute("delete from meta.steps; update estimates.fits set fingerprint = null")
