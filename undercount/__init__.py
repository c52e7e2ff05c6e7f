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
    attach: str
    | os.PathLike[str]
    | Sequence[str | os.PathLike[str]]
    | Mapping[str, str | os.PathLike[str]] = (),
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
    attach
        Other warehouses to read: a file, a list of them, or a dict by name. The marts of ``what-if.duckdb``
        are named like ``what_if.marts.answers``.

    Raises
    ------
    Error
        If the warehouse cannot be opened or the query cannot be run.

    Warns
    -----
    UserWarning
        If a warehouse holds simulated data.
    """
    import duckdb

    from undercount._answers.warehouse import WarehouseError, named, notices, read_only

    if isinstance(attach, Mapping):
        others = [named(file, name) for name, file in attach.items()]
    else:
        others = [named(file) for file in ([attach] if isinstance(attach, str | os.PathLike) else attach)]
    try:
        with read_only(Path(warehouse).expanduser(), others) as connection:
            for notice in notices(connection, others):
                warnings.warn(notice, stacklevel=2)
            return connection.execute(sql, parameters).df()
    except (WarehouseError, duckdb.Error) as error:
        text = str(error).replace("--attach other=FILE", "attach={'other': FILE}")
        for name in ("warehouse", "attach"):
            text = text.replace(f"with --{name}", f"as the argument `{name}`")
        raise Error(text) from None
