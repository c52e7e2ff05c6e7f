"""A command that runs out of memory says so, even if it crashes."""

import signal
import sys
from subprocess import PIPE, STDOUT

import duckdb
import pyarrow as pa
import pytest

from flows.machine import memory
from tests.processes import Lines, python

linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a limit on memory")


def limited(body):
    return (
        "import os, resource, signal, sys, threading, time\n"
        "from flows.machine import memory\n"
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0))\n"
        "resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))\n"
        f"def command():\n    {body}\n"
        "sys.exit(memory.explained(command))"
    )


@linux
@pytest.mark.parametrize(
    "body",
    [
        "bytearray(2 * 10**9)",
        "threading.stack_size(2 * 10**9); threading.Thread().start()",
        "signal.raise_signal(signal.SIGSEGV)",
        "os.abort()",
    ],
)
def test_under_a_limit_an_error_or_a_crash_names_the_limit(body):
    process = python("-c", limited(body), check=False)
    [message] = process.stderr.splitlines()
    assert "out of memory. Raise the limit of 1.0 GB" in message
    assert process.returncode == 1


@linux
@pytest.mark.parametrize(("body", "status"), [("return 0", 0), ("return 3", 3), ("sys.exit(2)", 2)])
def test_under_a_limit_a_command_keeps_its_own_status(body, status):
    process = python("-c", limited(body), check=False)
    assert (process.stderr, process.returncode) == ("", status)


@linux
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_under_a_limit_a_command_can_still_be_stopped(name, start):
    code = limited("print('started', flush=True); time.sleep(100); print('outlived')")
    process = start(sys.executable, "-c", code, stdout=PIPE, stderr=STDOUT)
    said = Lines(process.stdout)
    said.wait_for("started")
    process.send_signal(getattr(signal, name))
    assert (said.rest(), said.text) == ("", "started\n")


@linux
def test_under_a_limit_threads_leave_room_for_the_data():
    start = "[threading.Thread(target=lambda: (bytearray(9999), time.sleep(1))).start() for _ in range(12)]"
    process = python("-c", limited(f"{start}; bytes(5 * 10**8); return 0"))
    assert (process.stderr, process.returncode) == ("", 0)


def test_duckdbs_and_arrows_errors_are_known_even_behind_another():
    with pytest.raises(duckdb.Error) as caught, duckdb.connect(config={"memory_limit": "1MB"}) as connection:
        connection.execute("select list(range) from range(10000000)").fetchall()
    later = RuntimeError("The task failed")
    later.__cause__ = caught.value
    assert memory.is_exhausted(later)
    assert memory.is_exhausted(pa.ArrowMemoryError("malloc of size 64 failed"))


def test_another_error_is_not_blamed_on_memory():
    with pytest.raises(ZeroDivisionError):
        memory.explained(lambda: 1 // 0)
