import contextlib
import json
import math
import os
import shutil
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from subprocess import DEVNULL

import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from benchmarks.joint.simulated import counties_of, joint_data
from flows.errors import UserError
from flows.execution import cluster
from flows.execution.workers import start_workers
from flows.methods.base import JobFailed
from flows.orchestration.prefect_server import quiet_prefect
from flows.settings import Settings
from models_py.joint.counties import fit_counties
from models_py.joint.fit import fit_together
from models_py.joint.settings import JointSettings
from models_py.simulation.country import simulate_counties, simulate_country
from tests.processes import eventually, installed

distributed = pytest.importorskip("distributed")

ON_LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Dask:
    """A scheduler and workers as a user would start them, each in a folder of its own."""

    def __init__(self, folder, start):
        self.folder, self._start_process, self.workers = folder, start, {}
        card = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", ["scheduler", "--port", "0", "--scheduler-file", card], {})
        eventually(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        self.address = json.loads(card.read_text())["address"]
        self.client = distributed.Client(self.address, set_as_default=False, timeout=5)

    def _start(self, name, arguments, environment):
        folder = self.folder / name
        folder.mkdir()
        command = [installed("dask"), *arguments, *ON_LOOPBACK]
        variables = {"DASK_TEMPORARY_DIRECTORY": str(folder), **environment}
        return self._start_process(*command, cwd=folder, variables=variables, stdout=DEVNULL, stderr=DEVNULL)

    def add_worker(self, **environment):
        name = f"worker{len(self.workers)}"
        arguments = ["worker", self.address, "--no-nanny", "--nthreads", "1", "--memory-limit", "0"]
        self.workers[name] = self._start(name, [*arguments, "--name", name], environment)
        eventually(lambda: name in self._names().values())
        return self.workers[name]

    def _names(self):
        return {address: each["name"] for address, each in self.client.scheduler_info()["workers"].items()}

    def busy_worker(self):
        running = self.client.run(lambda dask_worker: dask_worker.state.executing_count)
        return next((self.workers[self._names()[address]] for address in running if running[address]), None)


@pytest.fixture
def dask(tmp_path, start):
    dask = Dask(tmp_path, start)
    yield dask
    dask.client.close()


@pytest.fixture
def connect(tmp_path):
    quiet_prefect()
    with contextlib.ExitStack() as stack:

        def start(address):
            pool = start_workers(Settings(dask=address), tmp_path / "log")
            stack.callback(pool.stop)
            return pool

        yield start


@pytest.mark.slow
def test_a_cluster_gives_the_numbers_of_a_local_run_though_a_worker_is_killed_in_a_job(
    dask, tmp_path, demo_data, one_method_warehouse, undercount, query
):
    dask.add_worker(OPENBLAS_NUM_THREADS="2")
    dask.add_worker(OPENBLAS_NUM_THREADS="2")
    flags = ["--data", demo_data, "--methods", "sir", "--regions", "indiana", "--dask", dask.address]
    with ThreadPoolExecutor() as threads:
        refresh = threads.submit(undercount, tmp_path, "refresh", *flags)
        victim = eventually(lambda: dask.busy_worker() or (refresh.done() and refresh.result()), pause=0.05)
        victim.send_signal(signal.SIGSTOP)
        assert any(dask.client.processing().values())
        victim.kill()
        assert "Traceback" not in refresh.result().stdout

    for sql in (
        "select * from marts.sir_draws order by all",
        "select region, date, infections, infections_lower, infections_upper"
        " from marts.infections_daily order by all",
    ):
        assert query(tmp_path / "undercount.duckdb", sql) == query(one_method_warehouse, sql) != []


@pytest.mark.slow
def test_a_cluster_gives_a_states_counties_the_numbers_of_a_local_run(dask, connect):
    country, settings = simulate_country(5, regions=1, days=420), JointSettings(draws=100, kept_draws=100)
    data = joint_data(country)
    parent = fit_together(data, {}, settings, 0).parent("R001", data.weeks[-1])
    counties = counties_of("R001", simulate_counties(country, "R001", [500, 20_000, 100_000]))
    dask.add_worker(OPENBLAS_NUM_THREADS="2")
    remote = connect(dask.address).run(fit_counties, counties, parent, settings, 0)
    with threadpool_limits(1):
        local = fit_counties(counties, parent, settings, 0)
    assert len(remote) == len(counties.places)
    for there, here in zip(remote, local, strict=True):
        pd.testing.assert_frame_equal(there.tables["weekly"], here.tables["weekly"], check_exact=True)


@pytest.mark.slow
def test_a_failed_job_fails_alone_but_a_failed_cluster_stops_the_refresh(
    dask, connect, tmp_path, monkeypatch
):
    monkeypatch.setattr(cluster, "FIRST_WORKER_SECONDS", 0.2)
    monkeypatch.setattr(cluster, "NO_WORKERS_SECONDS", 0)
    with pytest.raises(UserError, match="has no workers"):
        connect(dask.address)

    worker = dask.add_worker(OPENBLAS_NUM_THREADS="2")
    pool, other_pool = connect(dask.address), connect(dask.address)
    assert pool.count == 1
    assert pool.run(os.getpid) == worker.pid
    assert {library["num_threads"] for library in pool.run(threadpool_info)} == {1}
    with pytest.raises(JobFailed, match="ValueError"):
        pool.run(math.sqrt, -1)
    assert "Traceback" in (tmp_path / "log").read_text()

    with pytest.raises(UserError, match="has no workers"):
        pool.run(os._exit, 1)
    dask.client.close()
    dask.scheduler.kill()
    with pytest.raises(UserError, match="was lost"):
        other_pool.run(math.sqrt, 9)


@pytest.mark.slow
def test_workers_without_undercount_or_with_other_model_code_are_refused(dask, connect, tmp_path):
    (tmp_path / "bare" / "flows").mkdir(parents=True)
    (tmp_path / "bare" / "flows" / "__init__.py").touch()
    worker = dask.add_worker(PYTHONPATH=str(tmp_path / "bare"))
    with pytest.raises(UserError, match="lacks undercount"):
        connect(dask.address)
    worker.kill()
    eventually(lambda: not dask.client.nthreads())

    changed = shutil.copytree(files("models_py"), tmp_path / "changed" / "models_py")
    with (changed / "results.py").open("a") as file:
        file.write("CHANGED = True\n")
    dask.add_worker(PYTHONPATH=str(changed.parent))
    with pytest.raises(UserError, match=r"runs different code \(model code \w+ there, \w+ here\)"):
        connect(dask.address)


def test_a_scheduler_that_does_not_answer_is_named(connect, monkeypatch, no_network):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.2)
    address = no_network.replace("http", "tcp")
    with pytest.raises(UserError, match=f"No Dask scheduler answers at {address}"):
        connect(address)


def test_without_the_extra_the_message_names_it(connect, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(UserError, match="`dask` extra"):
        connect("tcp://127.0.0.1:0")
