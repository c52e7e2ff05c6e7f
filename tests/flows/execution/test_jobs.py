import threading
from concurrent.futures import CancelledError

import pytest

from flows.execution.jobs import Jobs
from flows.methods.base import JobFailed
from flows.progress import Progress
from flows.reuse.job_cache import JobCache
from flows.tasks import run_plainly
from tests.processes import PATIENCE_SECONDS


class HeldPool:
    """Counts no workers, so that the queue has one thread. Its jobs wait until it is released."""

    count = 0

    def __init__(self):
        self.is_busy, self.is_released, self.order = threading.Event(), threading.Event(), []

    def run(self, function, name):
        self.is_busy.set()
        assert self.is_released.wait(PATIENCE_SECONDS)
        self.order.append(name)
        if name == "bad":
            raise JobFailed(name)
        return function(name)

    def stop(self):
        self.is_released.set()


def shout(name):
    return name.upper()


@pytest.fixture
def pool():
    return HeldPool()


@pytest.fixture
def cache(tmp_path):
    return JobCache(tmp_path / "jobs")


@pytest.fixture
def busy_jobs(pool, cache):
    jobs = Jobs(pool, Progress(), run_plainly)
    jobs.submitter("late", cache, rank=1)("running", shout, "running")
    assert pool.is_busy.wait(PATIENCE_SECONDS)
    return jobs


def test_waiting_jobs_run_by_rank_and_then_by_arrival(busy_jobs, pool, cache):
    with busy_jobs as jobs:
        early, late = jobs.submitter("early", cache, rank=0), jobs.submitter("late", cache, rank=1)
        failing = late("bad", shout, "bad")
        pending = [submit(name, shout, name) for submit, name in ((late, "c"), (early, "b"), (early, "a"))]
        pool.is_released.set()
        assert [each.result() for each in pending] == ["C", "B", "A"]
        with pytest.raises(JobFailed):
            failing.result()
    assert pool.order == ["running", "b", "a", "bad", "c"]
    assert jobs.stages_with_failures == {"late"}


def test_leaving_early_releases_whoever_waits_for_a_job(busy_jobs, pool, cache):
    with busy_jobs as jobs:
        waiting = jobs.submitter("early", cache, rank=0)("a", shout, "a")
    with pytest.raises(CancelledError):
        waiting.result()
    assert pool.order == ["running"]
