"""Write the methods' fits into the ``estimates`` schema."""

import dataclasses
from collections.abc import Sequence

import duckdb
import pandas as pd

from flows.methods import METHODS
from flows.methods.base import Method
from flows.warehouse.draft import create_table
from models_py.results import Fit

SHARED_TABLES = ("fits", "daily", "summary")


def create_tables(connection: duckdb.DuckDBPyConnection) -> None:
    """dbt reads every method's tables, whether or not the method has run."""
    for method in METHODS.values():
        for name, columns in method.tables.items():
            create_table(connection, f"estimates.{method.name}_{name}", {"region": "varchar", **columns})


def remove(
    connection: duckdb.DuckDBPyConnection, method: Method, regions: Sequence[str] | None = None
) -> None:
    """Remove a method's results for some regions, or for all."""
    chosen = "($1::varchar[] is null or region is null or list_contains($1::varchar[], region))"
    for name in SHARED_TABLES:
        connection.execute(
            f"delete from estimates.{name} where method = $2 and {chosen}", [regions, method.name]
        )
    for name in method.tables:
        connection.execute(f"delete from estimates.{method.name}_{name} where {chosen}", [regions])


def replace(
    connection: duckdb.DuckDBPyConnection,
    method: Method,
    fits: Sequence[Fit],
    run_id: int,
    *,
    keep_others: bool,
) -> None:
    """Store a method's fits. Totals over a region that is replaced go too, since they would be stale."""
    regions = [fit.region for fit in fits]
    parents = connection.execute(
        "select distinct parent from intermediate.int_regions where region in ? and parent is not null",
        [regions],
    ).fetchall()
    remove(connection, method, [*regions, *(parent for (parent,) in parents)] if keep_others else None)
    connection.begin()
    for fit in fits:
        _write(connection, method, fit, run_id)
    connection.commit()


def _write(connection: duckdb.DuckDBPyConnection, method: Method, fit: Fit, run_id: int) -> None:
    diagnostics = pd.DataFrame([{**dataclasses.asdict(fit.diagnostics), "run_id": run_id}])
    for name, rows in {"fits": diagnostics, **fit.tables}.items():
        connection.register("new_rows", rows)
        if name in SHARED_TABLES:
            connection.execute(
                f"insert into estimates.{name} by name select ? as method, ? as region, * from new_rows",
                [method.name, fit.region],
            )
        else:
            connection.execute(
                f"insert into estimates.{method.name}_{name} by name select ? as region, * from new_rows",
                [fit.region],
            )
        connection.unregister("new_rows")


def record_skipped(connection: duckdb.DuckDBPyConnection, method: Method, reason: str, run_id: int) -> None:
    """One row with no region, unless an earlier run left results to keep."""
    remove(connection, method, [])
    connection.execute(
        """
        insert into estimates.fits (method, status, reason, run_id)
        select $1, 'skipped', $2, $3 where not exists (from estimates.fits where method = $1)
        """,
        [method.name, reason, run_id],
    )
