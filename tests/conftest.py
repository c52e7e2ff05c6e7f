import contextlib
import os
import pickle
import shutil
import signal
import socket
import sys
from functools import partial
from itertools import chain, groupby
from operator import attrgetter
from pathlib import Path
from unittest.mock import patch

import pytest
import scipy.linalg  # noqa: F401  (it brings a BLAS of its own, and only a loaded one can be limited)
from filelock import FileLock
from threadpoolctl import threadpool_limits

from flows.warehouse.journal import workspace_of
from tests.processes import PATIENCE_SECONDS, Process, installed, run
from undercount._answers.warehouse import read_only

MAIN_MODULE = sys.modules["__main__"]
WAREHOUSES = {"demo_warehouse", "one_method_warehouse"}
SLOW_FIXTURES = {"undercount", "start_undercount", "quick_refresh", "real_data", *WAREHOUSES}


def pytest_configure():
    """A background job ignores Ctrl-C, and so would every process that it starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_itemcollected(item):
    if SLOW_FIXTURES.intersection(item.fixturenames):
        item.add_marker("slow")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Order the files so that none of pytest's processes waits for the demo, or ends long after another."""

    def turn(tests):
        uses = {name for test in tests for name in test.fixturenames}
        is_slow = any(test.get_closest_marker("slow") for test in tests)
        # The demo, other slow files meanwhile, its readers, and the quick files. Real data take longest.
        return "demo_run" not in uses, not is_slow, bool(uses & WAREHOUSES), "real_data" not in uses

    if hasattr(config, "workerinput"):
        files = [list(tests) for _, tests in groupby(items, attrgetter("path"))]
        items[:] = chain.from_iterable(sorted(files, key=turn))


@pytest.fixture(scope="session")
def real_data():
    """The folder that holds ``data/``, ``samples/`` and ``reference/``."""
    if not os.environ.get("UNDERCOUNT_TEST_DATA"):
        pytest.skip("UNDERCOUNT_TEST_DATA names no folder of real files")
    return Path(os.environ["UNDERCOUNT_TEST_DATA"]).resolve()


@pytest.fixture(scope="session")
def faults(real_data):
    if not (real_data / "faults").is_dir():
        pytest.skip("UNDERCOUNT_TEST_DATA has no folder named faults")
    return real_data / "faults"


@pytest.fixture(scope="session")
def no_network():
    """The address of a loopback port on which nothing listens."""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{closed.getsockname()[1]}"


@pytest.fixture
def start():
    """Start a ``Process`` that ends with the test."""
    with contextlib.ExitStack() as stack:
        yield lambda *command, **options: stack.enter_context(Process(*command, **options))


@pytest.fixture
def start_undercount(start):
    """Start the installed command in a folder and a session of its own, as a terminal would."""
    return lambda folder, *arguments, **options: start(
        installed("undercount"), *arguments, cwd=folder, start_new_session=True, **options
    )


@pytest.fixture(scope="session")
def undercount():
    """Run the installed command in a folder, as a user would."""

    def command(folder, *arguments, check=True):
        done = run(installed("undercount"), *arguments, cwd=folder, check=check)
        assert "Traceback" not in done.stderr
        return done

    return command


@pytest.fixture(scope="session")
def quick_refresh(pytestconfig, tmp_path_factory):
    """Refresh without child processes: ``quick_refresh(folder, "--methods", "sir")``."""
    from flows.dbt import PROJECT
    from flows.fingerprints import folder_fingerprint
    from tests.quick_refresh import compile_project, refresh

    code = folder_fingerprint(PROJECT)
    compiled = pytestconfig.cache.get("dbt/compiled", {}).get(code)
    if not compiled:
        compiled = compile_project(tmp_path_factory.mktemp("dbt"))
        pytestconfig.cache.set("dbt/compiled", {code: compiled})
    return partial(refresh, compiled)


@pytest.fixture(scope="session")
def real_sources(real_data, tmp_path_factory):
    """A new folder with only these of the real sources, which loads sooner than all of them."""

    def link(*sources):
        folder = tmp_path_factory.mktemp("real")
        for name in sources:
            (folder / name).symlink_to(real_data / "data" / name)
        return folder

    return link


@pytest.fixture(scope="session")
def run_once(tmp_path_factory, undercount):
    """Run a command in a named folder once, for all of pytest's processes. Return the folder and output."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base

    def once(name, *arguments):
        folder, output = shared / name, shared / f"{name}.pickle"
        with FileLock(shared / f"{name}.lock", timeout=PATIENCE_SECONDS):
            if not output.exists():
                folder.mkdir(exist_ok=True)
                output.write_bytes(pickle.dumps(undercount(folder, *arguments, check=False)))
        done = pickle.loads(output.read_bytes())
        assert done.returncode == 0, done.stderr
        return folder, done

    return once


@pytest.fixture(scope="session")
def demo_run(run_once):
    """The demo's folder and output. Copy the warehouse before changing it."""
    return run_once("demo with 'spaces'", "demo")


@pytest.fixture(scope="session")
def demo_warehouse(request):
    """``UNDERCOUNT_TEST_WAREHOUSE`` can name a demo warehouse that is already built, to save the wait."""
    if built := os.environ.get("UNDERCOUNT_TEST_WAREHOUSE"):
        return Path(built).resolve()
    return request.getfixturevalue("demo_run")[0] / "undercount.duckdb"


@pytest.fixture(scope="session")
def one_method_warehouse(request, run_once):
    """Only sir, for Indiana alone. ``UNDERCOUNT_TEST_ONE_METHOD`` can name one that is already built."""
    if built := os.environ.get("UNDERCOUNT_TEST_ONE_METHOD"):
        return Path(built).resolve()
    choice = ["--methods", "sir", "--regions", "indiana", "--workers", 1]
    folder, _ = run_once("one_method", "refresh", "--data", request.getfixturevalue("demo_data"), *choice)
    return folder / "undercount.duckdb"


@pytest.fixture(scope="session")
def demo_data(tmp_path_factory):
    """The files that the demo reads."""
    from flows.demo_files import write_demo_files

    folder = tmp_path_factory.mktemp("demo_data")
    write_demo_files(folder, seed=0)
    return folder


@pytest.fixture(scope="session")
def query():
    def rows(path, sql):
        with read_only(path) as connection:
            return connection.execute(sql).fetchall()

    return rows


@pytest.fixture(scope="session", autouse=True)
def _no_settings_from_the_developer_and_no_publishers(tmp_path_factory, no_network):
    with pytest.MonkeyPatch.context() as variables:
        for name in list(os.environ):
            if name.startswith(("UNDERCOUNT_", "PREFECT_")) and not name.startswith("UNDERCOUNT_TEST_"):
                variables.delenv(name)
        variables.setenv("UNDERCOUNT_DOWNLOAD__MIRROR", no_network)
        variables.setenv("UNDERCOUNT_DOWNLOAD__CACHE", str(tmp_path_factory.mktemp("downloads")))
        yield


@pytest.fixture(scope="session", autouse=True)
def _one_thread():
    """Fit as a refresh's workers do. With more threads, pytest's processes spin in each other's way."""
    with threadpool_limits(1):
        yield


@pytest.fixture
def demo_copy(demo_warehouse, tmp_path):
    """A copy of the demo's warehouse with its finished jobs, so that refreshing it fits only what changed."""
    jobs = workspace_of(demo_warehouse) / "jobs"
    copy = Path(shutil.copy(demo_warehouse, tmp_path / "undercount.duckdb"))
    shutil.copytree(jobs, workspace_of(copy) / "jobs")
    return copy


@pytest.fixture(autouse=True)
def _nothing_left_for_the_next_test():
    """AppTest leaves its script as ``__main__``, and Prefect's set-up leaves variables. Children get both."""
    sys.modules["__main__"] = MAIN_MODULE
    with patch.dict(os.environ):
        yield
