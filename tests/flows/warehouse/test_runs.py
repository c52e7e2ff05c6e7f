import contextlib

from flows.settings import Settings
from flows.warehouse import journal, runs
from flows.warehouse.draft import draft_of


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
