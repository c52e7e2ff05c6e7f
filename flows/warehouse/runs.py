"""The record of each refresh."""

import datetime

import duckdb

from flows.settings import ADAPTER, Settings


def now() -> datetime.datetime:
    """UTC with no zone attached, which every client shows the same way."""
    return datetime.datetime.now(datetime.UTC).replace(tzinfo=None, microsecond=0)


def start_run(connection: duckdb.DuckDBPyConnection, settings: Settings) -> int:
    [(run_id,)] = connection.execute("select coalesce(max(run_id), 0) + 1 from meta.runs").fetchall()
    connection.execute(
        "insert into meta.runs (run_id, started_at, preset, settings) values (?, ?, ?, ?)",
        [run_id, now(), settings.preset, ADAPTER.dump_json(settings).decode()],
    )
    return int(run_id)


def finish_run(connection: duckdb.DuckDBPyConnection, run_id: int) -> None:
    connection.execute(
        "update meta.runs set finished_at = ?, outcome = 'published' where run_id = ?", [now(), run_id]
    )
