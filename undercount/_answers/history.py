"""The answers that earlier runs published."""

import json
from datetime import date
from typing import Any

import duckdb

from undercount._answers.places import Place
from undercount._answers.warehouse import WarehouseError, has_table
from undercount._answers.words import day, some_of

# Each row of marts.answers but the counties', under every published_run_id that changed any of them.
# A country's rows stand only under those that changed its own.
TABLE = "meta.past_answers"


def is_kept(connection: duckdb.DuckDBPyConnection) -> bool:
    """An earlier release's warehouse has no history until it is refreshed."""
    return has_table(connection, "meta", "past_answers")


def latest_run(connection: duckdb.DuckDBPyConnection) -> int | None:
    """The run that published the warehouse."""
    if not has_table(connection, "meta", "runs"):
        return None
    query = "select max(run_id) from meta.runs where outcome = 'published'"
    return connection.execute(query).fetchall()[0][0]


def as_first_entry(answers: str) -> str:
    """SQL for the history that starts from an earlier release's ``answers``, under their newest fit's run."""
    return f"""(
        select max(run_id) over () as published_run_id, *
        from {answers} where level is distinct from 'county'
    )"""


def places(connection: duckdb.DuckDBPyConnection) -> dict[str, Place]:
    """Every region that ever had an answer, as some may since have been dropped."""
    if not is_kept(connection):
        return {}
    rows = connection.execute(
        f"""
        select distinct on (region) region, name, name, level, parent, null, population
        from {TABLE} order by region, published_run_id desc
        """
    ).fetchall()
    return {row[0]: Place(*row) for row in rows}


def published_by(connection: duckdb.DuckDBPyConnection, answers: str, region: str, run: int) -> str:
    """SQL for a region's rows as a run published them, with today's columns. Those it lacked are null.

    Raises
    ------
    WarehouseError
        If that run published no such rows, or they were not kept.
    """
    _require_published(connection, run)
    past = TABLE if is_kept(connection) else as_first_entry(answers)
    fits = dict(
        connection.execute(
            "select method, max(fitted_run_id) from meta.run_summaries "
            "where run_id = ? and region = ? and status in ('ok', 'warning') group by method",
            [run, region],
        ).fetchall()
    )
    if not fits:
        raise WarehouseError(f"Run {run} published no estimate for {region}; choose another --run.")
    entries = connection.execute(
        f"select distinct published_run_id, method, run_id from {past} where region = ? order by all",
        [region],
    ).fetchall()
    # From before the history began, a fit can still be had if it lasted until then.
    found = [each for each in entries if each[0] <= run][-1:] or [
        each for each in entries[:1] if fits.get(each[1]) == each[2]
    ]
    if not found or found[0][1] not in fits:
        raise WarehouseError(
            f"Run {run}'s answers for {region} were replaced before this warehouse kept a history; "
            "marts.run_summaries has its totals."
        )
    [(entry, method, _)] = found
    # A run that made a fit again, with the same figures, has no entry of its own.
    values = {name: f'"{name}"' for name in connection.sql(f"from {past}").columns} | {"run_id": fits[method]}
    columns = (
        f'{values.get(name, "null")} as "{name}"' for name in connection.sql(f"from {answers}").columns
    )
    return f"(select {', '.join(columns)} from {past} where published_run_id = {entry})"


def _require_published(connection: duckdb.DuckDBPyConnection, run: int) -> None:
    outcomes = dict(connection.execute("select run_id, outcome from meta.runs order by run_id").fetchall())
    if outcomes.get(run) != "published":
        published = [str(each) for each, outcome in outcomes.items() if outcome == "published"]
        problem = (
            f"Run {run} published nothing (its outcome is {outcomes[run]})"
            if run in outcomes
            else f"This warehouse has no published run {run}"
        )
        raise WarehouseError(
            f"{problem}. Give --run one that published: {some_of(published[::-1], 'or', 8)}."
        )


def citation(connection: duckdb.DuckDBPyConnection, row: dict[str, Any], run: int | None = None) -> str:
    """Name the run that gives this row again: the one asked for, or else the last to change the answers."""
    if (fitted := row.get("run_id")) is None:
        return ""
    if run is None and row["level"] != "county" and is_kept(connection):
        query = f"select greatest(max(published_run_id), ?) from {TABLE}"
        [(run,)] = connection.execute(query, [fitted]).fetchall()
    run = run or fitted
    earlier = f", with the fit of run {fitted}" if fitted != run else ""
    return f"Published by {described(connection, run)}{earlier}."


def replayed_day(connection: duckdb.DuckDBPyConnection, run: int | None = None) -> date | None:
    """The ``as_of`` of a run, which is by default the one that published the warehouse."""
    if (run := run or latest_run(connection)) is None:
        return None
    [(settings,)] = connection.execute("select settings from meta.runs where run_id = ?", [run]).fetchall()
    as_of = json.loads(settings).get("as_of")
    return date.fromisoformat(as_of) if as_of else None


def described(connection: duckdb.DuckDBPyConnection, run: int) -> str:
    """Like "run 3 of 5 January 2027 (undercount 0.3.0)"."""
    [(finished_at, versions, settings)] = connection.execute(
        "select finished_at, versions, settings from meta.runs where run_id = ?", [run]
    ).fetchall()
    version = json.loads(versions)["undercount"]
    # Release 0.2.0, which brought the counties, recorded itself as 0.1.0.
    if version == "0.1.0" and "counties" in json.loads(settings):
        version = "0.2.0"
    return f"run {run} of {day(finished_at)} (undercount {version})"
