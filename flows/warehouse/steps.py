"""What each step of a refresh was last done from, so that it can be skipped while that stays the same."""

from collections.abc import Collection

import duckdb


def is_done(connection: duckdb.DuckDBPyConnection, step: str, content: str, tables: Collection[str]) -> bool:
    """Whether the step was done from ``content``, and nobody has since dropped a table that it made."""
    present = connection.execute("select schema_name || '.' || table_name from duckdb_tables()").fetchall()
    return fingerprints(connection, [step]) == [content] and set(tables) <= {name for (name,) in present}


def mark_done(connection: duckdb.DuckDBPyConnection, step: str, content: str) -> None:
    connection.execute("delete from meta.steps where step = ?", [step])
    connection.execute("insert into meta.steps values (?, ?)", [step, content])


def fingerprints(connection: duckdb.DuckDBPyConnection, names: Collection[str]) -> list[str]:
    rows = connection.execute(
        "select fingerprint from meta.steps where step in ? order by step", [list(names)]
    )
    return [content for (content,) in rows.fetchall()]


def forget(connection: duckdb.DuckDBPyConnection) -> None:
    connection.execute("delete from meta.steps; update estimates.fits set fingerprint = null")
