import contextlib
import errno
import os
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import pytest

from flows.errors import UserError
from flows.refresh import refresh
from flows.settings import Settings
from flows.warehouse import journal, runs
from flows.warehouse.draft import draft_of
from undercount._answers import snapshots


def test_runs_that_did_not_publish_are_recorded_by_the_next_that_does(tmp_path):
    path = tmp_path / "w.duckdb"
    for error in (ValueError("bad file"), KeyboardInterrupt()):
        with contextlib.suppress(type(error)), draft_of(path) as draft, runs.recorded(draft, Settings()):
            raise error
    with draft_of(path) as draft, runs.recorded(draft, Settings()):
        as_a_kill_leaves_it = journal.read(path)
    journal.write(path, as_a_kill_leaves_it)
    assert not path.exists()

    with (
        draft_of(path) as draft,
        runs.recorded(draft, Settings(seed=7)) as run_id,
        draft.connect() as connection,
    ):
        runs.record_results(connection, run_id)
        assert connection.execute(
            "select run_id, outcome, message, seed from meta.runs order by 1"
        ).fetchall() == [
            (1, "failed", "bad file", 0),
            (2, "stopped", "", 0),
            (3, "killed", None, 0),
            (4, "published", None, 7),
        ]


def fail(path, error, meanwhile=lambda draft: None):
    with pytest.raises((UserError, type(error))), draft_of(path) as draft, runs.recorded(draft, Settings()):
        meanwhile(draft)
        raise error
    return journal.read(path)[-1]


def test_a_disk_with_no_room_for_the_record_is_still_recorded_as_the_cause(tmp_path, monkeypatch):
    full = OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    no_new_files = partial(monkeypatch.setattr, Path, "write_bytes", Mock(side_effect=full))
    run = fail(tmp_path / "w.duckdb", full, lambda draft: no_new_files())
    assert run["outcome"] == "failed" and "no room on the disk" in run["message"]


def test_a_disk_too_full_to_copy_the_warehouse_is_recorded(path, monkeypatch):
    monkeypatch.setattr(snapshots, "copy", Mock(side_effect=OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))))
    with pytest.raises(UserError):
        refresh(Settings(warehouse=path))
    [run] = journal.read(path)
    assert run["outcome"] == "failed" and "no room on the disk" in run["message"]


def test_a_lack_of_memory_is_recorded_in_words(tmp_path):
    assert "ran out of memory" in fail(tmp_path / "w.duckdb", MemoryError())["message"]


def test_a_failed_runs_log_outlasts_the_next_refresh_and_its_message_names_it(tmp_path):
    path = tmp_path / "w.duckdb"
    error = UserError(f"See {journal.workspace_of(path) / 'refresh.log'}")
    run = fail(path, error, lambda draft: draft.log.write_text("dbt's last words"))
    fail(path, ValueError("another"))
    log = Path(run["message"].removeprefix("See ")).read_text()
    assert log.startswith("dbt's last words") and "another" not in log.splitlines()[-1]
