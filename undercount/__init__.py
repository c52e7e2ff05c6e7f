"""Refresh and query a warehouse from Python. docs/python.md describes it.

This package is the public surface. It imports neither ``flows`` nor ``app`` into the caller's process,
where those names may be the caller's own.
"""

import datetime
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Error", "__version__", "estimate", "query", "refresh"]
# The one place that has it. The metadata of an editable install would go stale.
__version__ = "0.3.0"


class Error(Exception):
    """A refresh, a query or an estimate failed. The text says what is wrong, where, and what to do."""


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


def estimate(
    place: str | Sequence[str] | None = None,
    warehouse: str | os.PathLike[str] = "undercount.duckdb",
    *,
    date: str | datetime.date | None = None,
    from_: str | datetime.date | None = None,
    to: str | datetime.date | None = None,
    and_: str | Sequence[str] = (),
    age: str | None = None,
    run: int | None = None,
) -> "pd.Series":
    """Do what ``undercount estimate`` does, and return the row that its ``--format csv`` gives.

    Parameters
    ----------
    place, and_
        Each a name, code or FIPS, or a list of them. All are taken as one. By default the largest place.
    warehouse
        The file to read.
    date
        A day in the week wanted. By default the latest week.
    from_, to
        In place of ``date``: a period, whose total is then the row's ``infections``.
    age
        ``0-17``, ``18-49``, ``50-64`` or ``65+``.
    run
        For one place and week, the answer as that run published it.

    Raises
    ------
    Error
        If the question cannot be read, or a place or week has no estimate.

    Warns
    -----
    UserWarning
        If the data are simulated, another week stands in for the date, or a place or week is left out.
    """
    import pandas as pd

    from undercount._answers.questions import Question, ask
    from undercount._answers.warehouse import SIMULATED, WarehouseError, read_only

    def listed(given: Any) -> list[str]:
        several = given if pd.api.types.is_list_like(given) else [given] * (given is not None)
        return [str(each) for each in several]

    def day(given: str | datetime.date | None) -> str | None:
        return None if given is None else str(given.date() if isinstance(given, datetime.datetime) else given)

    if not (places := listed(place) + listed(and_)) and place is not None:
        raise Error("The list of places is empty; name at least one.")
    others = [[each] for each in places[1:]]
    question = Question(
        places[0] if places else None, others, day(date), day(from_), day(to), age and str(age), run
    )
    try:
        with read_only(Path(warehouse).expanduser()) as connection:
            answer = ask(connection, question)
    except WarehouseError as error:
        raise Error(_in_keywords(error)) from None
    for text in (
        SIMULATED * bool(answer.row["is_simulated"]),
        answer.week_note * answer.is_outside,
        *answer.notes,
    ):
        if text:
            warnings.warn(text, stacklevel=2)
    return pd.Series(answer.row, dtype=object)


def _in_keywords(error: Exception) -> str:
    """The commands' messages name flags."""
    text = str(error).replace("with --warehouse", "as the argument `warehouse`")
    return re.sub(r"--(?:(from|and)|(to|date|age|run))\b", lambda flag: f"`{flag[2] or flag[1] + '_'}`", text)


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
