import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from app.warehouse import read_only
from flows.warehouse.journal import workspace_of


@pytest.fixture(scope="session")
def real_data():
    """The folder that holds ``data/``, ``samples/`` and ``reference/``."""
    if not os.environ.get("UNDERCOUNT_TEST_DATA"):
        pytest.skip("UNDERCOUNT_TEST_DATA names no folder of real files")
    return Path(os.environ["UNDERCOUNT_TEST_DATA"]).resolve()


@pytest.fixture(scope="session")
def undercount():
    """Run the installed command in a folder, as a user would."""

    def run(folder, *arguments, check=True):
        command = [Path(sys.executable).with_name("undercount"), *map(str, arguments)]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, stdin=subprocess.DEVNULL)
        assert "Traceback" not in done.stderr
        assert done.returncode == 0 or not check, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def demo_run(tmp_path_factory, undercount):
    """The demo's folder and output. It runs once: copy the warehouse before changing it."""
    folder = tmp_path_factory.mktemp("demo with 'spaces'")
    return folder, undercount(folder, "demo")


@pytest.fixture(scope="session")
def demo_warehouse(request):
    """``UNDERCOUNT_TEST_WAREHOUSE`` can name a demo warehouse that is already built, to save the wait."""
    if built := os.environ.get("UNDERCOUNT_TEST_WAREHOUSE"):
        return Path(built).resolve()
    return request.getfixturevalue("demo_run")[0] / "undercount.duckdb"


@pytest.fixture(scope="session")
def one_method_warehouse(request, tmp_path_factory, undercount):
    """Only sir, for Indiana alone. ``UNDERCOUNT_TEST_ONE_METHOD`` can name one that is already built."""
    if built := os.environ.get("UNDERCOUNT_TEST_ONE_METHOD"):
        return Path(built).resolve()
    folder, data = tmp_path_factory.mktemp("one_method"), request.getfixturevalue("demo_data")
    undercount(folder, "refresh", "--data", data, "--methods", "sir", "--regions", "indiana", "--workers", 1)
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
    def run(path, sql):
        with read_only(path) as connection:
            return connection.execute(sql).fetchall()

    return run


@pytest.fixture(scope="session", autouse=True)
def _no_settings_from_the_developer():
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith(("UNDERCOUNT_", "PREFECT_")) and not name.startswith("UNDERCOUNT_TEST_"):
                patch.delenv(name)
        yield


@pytest.fixture
def demo_copy(demo_warehouse, tmp_path):
    """A copy of the demo's warehouse with its finished jobs, so that refreshing it fits only what changed."""
    jobs = workspace_of(demo_warehouse) / "jobs"
    copy = Path(shutil.copy(demo_warehouse, tmp_path / "undercount.duckdb"))
    shutil.copytree(jobs, workspace_of(copy) / "jobs")
    return copy
