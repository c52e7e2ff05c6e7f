"""Whole refreshes that go wrong, through the command."""

import contextlib
import os
import signal
import sys
from pathlib import Path
from subprocess import DEVNULL, PIPE

import duckdb
import pytest

from tests.processes import Lines, eventually

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")]


@pytest.fixture
def arguments(demo_data):
    # The demo used another seed, so its finished jobs are of no use.
    return ["refresh", "--data", demo_data, "--methods", "demographic_ifr", "--seed", "5", "--workers", "1"]


@pytest.fixture
def refresh_until(start_undercount, arguments):
    @contextlib.contextmanager
    def refresh(text, folder):
        """Yield a refresh that has just printed ``text``. Afterwards, none of its processes may remain."""
        process = start_undercount(folder, *arguments, stdout=DEVNULL, stderr=PIPE)
        said = Lines(process.stderr)
        try:
            said.wait_for(text)
            yield process, said
        finally:
            process.kill()
        eventually(lambda: not running_in_session(process.pid), seconds=30)

    return refresh


def running_in_session(session):
    running = []
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, _, its_session, *_ = path.read_text().rpartition(")")[2].split()
            if int(its_session) == session and state != "Z":
                running.append(path.parent.name)
    return running


def test_a_killed_refresh_resumes_under_an_analysts_open_connection(
    demo_copy, arguments, refresh_until, undercount, analyst, query
):
    folder, writer = demo_copy.parent, analyst(demo_copy)
    writer.run("create view named as select region from marts.regions where region = 'IN'")
    before = demo_copy.read_bytes()
    with refresh_until("Fit demographic_ifr:", folder) as (first, _):
        first.send_signal(signal.SIGSTOP)
        assert "Another refresh" in undercount(folder, *arguments, check=False).stderr
    assert demo_copy.read_bytes() == before

    with refresh_until("reusing", folder) as (second, said):
        writer.run("create table marts.mine as select 7")
        assert "Publish: done" in said.rest()
        assert second.wait() == 0
    assert query(demo_copy, "from named, mine") == [("IN", 7)]
    assert query(demo_copy, "select outcome from runs where seed = 5") == [("killed",), ("published",)]


def test_a_failing_dbt_test_is_named_and_nothing_is_published(demo_copy, arguments, undercount):
    with duckdb.connect(demo_copy) as connection:
        connection.execute("insert into meta.runs from meta.runs")
    before = demo_copy.read_bytes()
    done = undercount(demo_copy.parent, *arguments, "--regions", "IN", check=False)
    assert done.returncode == 1
    assert done.stderr.count("Error:") == 1 and "one_row_per_runs_run_id" in done.stderr
    assert demo_copy.read_bytes() == before


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "SIGTERM"])
def test_a_signal_stops_a_refresh_with_one_word_and_no_warehouse(tmp_path, refresh_until, stop):
    with refresh_until("Load the sources: done", tmp_path) as (process, said):
        (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
        rest = said.rest()
        assert rest.endswith("Stopped.\n") and "Traceback" not in rest
        assert process.wait() == 130
    assert not list(tmp_path.rglob("*.duckdb"))
