"""The record of each refresh."""

import datetime
import json
import platform
import shutil
import traceback
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

import duckdb

from flows.fingerprints import NUMERICAL_LIBRARIES
from flows.machine import memory
from flows.settings import ADAPTER, Settings
from flows.warehouse import journal
from flows.warehouse.draft import Draft
from flows.warehouse.tables import insert
from undercount import __version__
from undercount._answers import warehouse


def now() -> datetime.datetime:
    """UTC with no zone attached, which every client shows the same way."""
    return datetime.datetime.now(datetime.UTC).replace(tzinfo=None, microsecond=0)


@contextmanager
def recorded(draft: Draft, settings: Settings) -> Iterator[int]:
    """Give the run its number. Enter it in the draft, with the runs that failed since the last good one."""
    with draft.connect() as connection:
        *earlier, this = _unpublished(connection, draft.published, settings)
        for run in (*earlier, this):
            insert(connection, "meta.runs", **run)
    journal.write(draft.published, [*earlier, this])
    log = draft.log_of(this["run_id"])
    # A link, made now, outlasts a full disk and kill -9.
    with suppress(OSError):
        log.parent.mkdir(exist_ok=True)
        log.unlink(missing_ok=True)
        log.hardlink_to(draft.log)
    try:
        yield this["run_id"]
    except BaseException as error:
        this |= _ended_by(draft.explained(error))
        with suppress(OSError):
            with draft.log.open("a", encoding="utf-8", errors="replace") as file:
                traceback.print_exception(error, file=file)
            if not log.exists():
                shutil.copyfile(draft.log, log)  # a file system without hard links
        if log.exists():
            this["message"] = this["message"].replace(str(draft.log), str(log))
        journal.write(draft.published, [*earlier, this])
        raise
    journal.write(draft.published, [])


def record_unbegun(settings: Settings, error: Exception) -> None:
    """Record a run that failed before it had a draft in which to get its number."""
    with ExitStack() as stack:
        exists = settings.warehouse.exists()
        connection = stack.enter_context(warehouse.read_only(settings.warehouse)) if exists else None
        *earlier, this = _unpublished(connection, settings.warehouse, settings)
    journal.write(settings.warehouse, [*earlier, this | _ended_by(error)])


def _unpublished(
    connection: duckdb.DuckDBPyConnection | None, path: Path, settings: Settings
) -> list[dict[str, Any]]:
    """The runs that the warehouse does not know of, with this one last."""
    query = "select coalesce(max(run_id), 0) from meta.runs"
    last_id = connection.execute(query).fetchall()[0][0] if connection else 0
    earlier = [{"outcome": "killed", **run} for run in journal.read(path) if run["run_id"] > last_id]
    return [*earlier, _describe(settings, max([last_id, *(run["run_id"] for run in earlier)]) + 1)]


def _ended_by(error: BaseException) -> dict[str, Any]:
    if not isinstance(error, Exception):
        return {"finished_at": now(), "outcome": "stopped", "message": str(error)}
    message = memory.message() if memory.is_exhausted(error) else str(error) or type(error).__name__
    return {"finished_at": now(), "outcome": "failed", "message": message}


def record_results(connection: duckdb.DuckDBPyConnection, run_id: int, failure: str | None = None) -> None:
    """Keep this run's checksums and summaries. It counts as published: otherwise the draft is thrown away."""
    connection.execute(
        """
        update meta.runs
        set
            finished_at = ?, outcome = 'published', message = ?,
            is_simulated = (select is_simulated from raw.run_settings)
        where run_id = ?
        """,
        [now(), failure, run_id],
    )
    connection.execute(
        "insert into meta.run_files select ?, source, file_name, sha256 from raw.files", [run_id]
    )
    connection.execute(
        """
        insert into meta.run_summaries
        select
            ?, run_id, method, region, if(failure is null, status, 'warning'), as_of,
            quantity, estimate, lower, upper, interval_level
        from estimates.fits left join estimates.summary using (method, region)
        where status <> 'skipped' and region is not null
        """,
        [run_id],
    )


def _describe(settings: Settings, run_id: int) -> dict[str, Any]:
    packages = ("dbt-core", "duckdb", "prefect", *NUMERICAL_LIBRARIES)
    return {
        "run_id": run_id,
        "started_at": now(),
        "preset": settings.preset,
        "seed": settings.seed,
        "settings": ADAPTER.dump_json(settings).decode(),
        "versions": json.dumps(
            {"python": platform.python_version(), "undercount": __version__}
            | {name: version(name) for name in packages}
        ),
    }
