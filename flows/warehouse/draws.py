"""Posterior draws are most of a warehouse, so between refreshes they are kept only in their mart.

A method's ``draws_mart`` must therefore hold every row of its table of the same name in ``estimates``.
New draws wait for dbt in files beside the draft: in it, they would leave a hole that takes long to close.
"""

from collections.abc import Collection
from pathlib import Path

import duckdb
import pandas as pd

from flows.catalogue import METHODS
from flows.warehouse.tables import quoted
from undercount._answers.warehouse import literal

MARTS = {method.name: method.about.draws_mart for method in METHODS.values() if method.about.draws_mart}


def forget_damaged(connection: duckdb.DuckDBPyConnection, intact: Collection[str]) -> None:
    """A method whose mart was changed or dropped stores all its fits again when it is next run."""
    for method, mart in MARTS.items():
        if f"marts.{mart}" not in intact and not connection.sql(f"from estimates.{mart} limit 1").fetchall():
            connection.execute("update estimates.fits set fingerprint = null where method = ?", [method])


def restore(connection: duckdb.DuckDBPyConnection, needed: Collection[str | None], run_id: int) -> None:
    """Copy the draws of earlier runs' fits back into those of the ``needed`` tables that lack them."""
    for method, mart in MARTS.items():
        query = "select column_name from duckdb_columns() where schema_name = 'marts' and table_name = ?"
        columns = {name for (name,) in connection.execute(query, [mart]).fetchall()}
        if f"estimates.{mart}" in needed and {"region", "draw"} <= columns:
            shared = ", ".join(columns.intersection(connection.table(f"estimates.{mart}").columns))
            kept = connection.execute(
                f"select region from estimates.fits where method = ? and run_id < ? "
                f"except select region from estimates.{mart}",
                [method, run_id],
            ).fetchall()
            connection.execute(
                f"insert into estimates.{mart} by name select {shared} from marts.{mart} "
                "where list_contains(?::varchar[], region)",
                [[region for (region,) in kept]],
            )


def set_aside(connection: duckdb.DuckDBPyConnection, folder: Path, mart: str, rows: pd.DataFrame) -> None:
    """Keep new rows of ``estimates.<mart>`` in ``folder``, until `expose`."""
    table = connection.table(f"estimates.{mart}")
    kinds = dict(zip(table.columns, table.types, strict=True))
    columns = ", ".join(f"{quoted(name)}::{kinds[name]} as {quoted(name)}" for name in rows)
    path = folder / f"{mart}-{len(_files(folder, mart)):06}.parquet"
    connection.from_df(rows).select(columns).write_parquet(str(path))


def expose(connection: duckdb.DuckDBPyConnection, folder: Path) -> None:
    """Until `release`, show dbt each table together with the rows that were set aside for it."""
    for mart in MARTS.values():
        if paths := ", ".join(map(literal, _files(folder, mart))):
            connection.execute(
                f"""
                alter table estimates.{mart} rename to {mart}_kept;
                create view estimates.{mart} as
                from estimates.{mart}_kept
                union all by name
                from read_parquet([{paths}], union_by_name = true, hive_partitioning = false)
                """
            )


def release(connection: duckdb.DuckDBPyConnection, folder: Path) -> None:
    """Call this once the marts are built."""
    for mart in MARTS.values():
        if _files(folder, mart):
            connection.execute(
                f"drop view estimates.{mart}; alter table estimates.{mart}_kept rename to {mart}"
            )
        connection.execute(f"create or replace table estimates.{mart} as from estimates.{mart} limit 0")


def _files(folder: Path, mart: str) -> list[Path]:
    return sorted(folder.glob(f"{mart}-*.parquet"))
