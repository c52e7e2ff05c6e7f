"""Keep the answers of each run that changed them. `undercount._answers.history` reads them."""

import duckdb

from flows.warehouse.tables import quoted
from undercount._answers import history, rules, warehouse
from undercount._answers.places import ABROAD

_CURRENT = "(from marts.answers where level is distinct from 'county')"
# What is recorded as one: each country, and all the other regions.
_PART = f"if({ABROAD}, region, '')"


def begin(connection: duckdb.DuckDBPyConnection) -> None:
    """Call this before the marts are rebuilt, so that an earlier release's answers are the first entry."""
    if history.is_kept(connection):
        return
    # What marts.answers_history reads. The other columns come with the rows that have them.
    figures = ("infections", "cumulative_infections", "ever_infected_share")
    doubles = ", ".join(f"{name}{end} double" for name in figures for end in ("", "_lower", "_upper"))
    connection.execute(
        f"""
        create table {history.TABLE} (
            published_run_id integer, region varchar, week_ending date, method varchar, {doubles},
            interval_level double, fit_status varchar, is_simulated boolean, run_id integer
        )
        """
    )
    if published := readable_answers(connection):
        _append(connection, history.as_first_entry(published))


def readable_answers(connection: duckdb.DuckDBPyConnection) -> str | None:
    """SQL for the answers in a draft. None before its first marts, or if an analyst has dropped them."""
    if not warehouse.has_mart(connection, "methods"):
        return None
    try:
        source = rules.source(connection)
        connection.sql(f"select region, level, run_id from {source}")
    except (duckdb.CatalogException, duckdb.BinderException):
        return None
    return source


def record(connection: duckdb.DuckDBPyConnection, run_id: int) -> None:
    """Add ``marts.answers``, unless they differ from the last entry only in the run that made their fits.

    A country is added only if its own answers differ, since most have long stopped reporting.
    """
    _widen(connection, _CURRENT)
    columns = ", ".join(
        quoted(name) for name in connection.table("marts.answers").columns if name != "run_id"
    )
    new = f"select {columns} from {_CURRENT}"
    last = f"""
        select {columns} from {history.TABLE}
        where ({_PART}, published_run_id)
            in (select {_PART}, max(published_run_id) from {history.TABLE} group by 1)
    """
    changed = f"select {_PART} from (({new} except {last}) union all ({last} except {new}))"
    _append(
        connection, f"(select {run_id} as published_run_id, * from {_CURRENT} where {_PART} in ({changed}))"
    )


def _append(connection: duckdb.DuckDBPyConnection, rows: str) -> None:
    _widen(connection, rows)
    connection.execute(f"insert into {history.TABLE} by name from {rows} order by region, week_ending")


def _widen(connection: duckdb.DuckDBPyConnection, rows: str) -> None:
    """The table has every column that answers ever had. schema.sql would drop those that it did not list."""
    present, wanted = connection.table(history.TABLE).columns, connection.sql(f"from {rows}")
    for name, kind in zip(wanted.columns, wanted.types, strict=True):
        if name not in present:
            connection.execute(f"alter table {history.TABLE} add column {quoted(name)} {kind}")
