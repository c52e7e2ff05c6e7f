"""Refresh and query a warehouse from Python. docs/python.md describes it.

This package is the public surface. It imports neither ``flows`` nor ``app`` into the caller's process,
where those names may be the caller's own.
"""

import os
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Error", "__version__", "query", "refresh"]
# The one place that has it. The metadata of an editable install would go stale.
__version__ = "0.3.0"


class Error(Exception):
    """A refresh or a query failed. The text says what is wrong, where, and what to do."""


def refresh(
    warehouse: str | os.PathLike[str] | None = None,
    *,
    config: str | os.PathLike[str] | None = None,
    **settings: Any,
) -> Path:
    """Do what ``undercount refresh`` does, and return the path of the published warehouse.

    Parameters
    ----------
    warehouse
        The file to publish. By default the one in the settings, or else ``undercount.duckdb``.
    config
        The settings file. By default ``undercount.toml``, if there is one.
    **settings
        Any entry of that file, such as ``data="data"``, ``regions=["IN"]`` or ``sir={"draws": 500}``.

    Raises
    ------
    Error
        If nothing was published. The last warehouse is then as it was.

    Warns
    -----
    UserWarning
        If it published, but some fits failed. Their last good estimates are kept.
    """
    from undercount._launch import refresh_in_child

    path, failure = refresh_in_child(config, {"warehouse": warehouse, **settings})
    if failure:
        warnings.warn(failure, stacklevel=2)
    return path


def query(
    sql: str,
    warehouse: str | os.PathLike[str] = "undercount.duckdb",
    *,
    parameters: Sequence[Any] | Mapping[str, Any] | None = None,
) -> "pd.DataFrame":
    """Run a read-only query. No connection stays open, so the next call sees the latest refresh.

    Parameters
    ----------
    sql
        DuckDB's SQL. Marts need no schema: ``select * from region_summary``.
    warehouse
        The file to read.
    parameters
        A list of values for each ``?`` in the query, or a dict for each ``$name``.

    Raises
    ------
    Error
        If the warehouse cannot be opened or the query cannot be run.

    Warns
    -----
    UserWarning
        If the warehouse holds simulated data.
    """
    import duckdb

    from undercount._answers.warehouse import SIMULATED, WarehouseError, is_simulated, read_only

    try:
        with read_only(Path(warehouse).expanduser()) as connection:
            if is_simulated(connection):
                warnings.warn(SIMULATED, stacklevel=2)
            return connection.execute(sql, parameters).df()
    except (WarehouseError, duckdb.Error) as error:
        raise Error(str(error).replace("with --warehouse", "as the argument `warehouse`")) from None
