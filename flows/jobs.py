"""Each job of a method as a Prefect task, which hands it to a worker unless its result is already known."""

import contextvars
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Self, TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE

from flows.job_cache import JobCache, job_key
from flows.methods.base import Submit
from flows.progress import Progress
from flows.workers import Pool

T = TypeVar("T")


class Jobs:
    """One queue for all methods, served in the order of arrival."""

    def __init__(self, workers: Pool, cache: JobCache, progress: Progress) -> None:
        self._workers, self._cache, self._progress = workers, cache, progress
        # One thread more than workers, so that the next job's bookkeeping is done before a worker is free.
        self._threads = ThreadPoolExecutor(workers.count + 1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._workers.stop()
        self._threads.shutdown()

    def submitter(self, stage: str) -> Submit:
        def submit(label: str, function: Callable[..., T], /, *arguments: Any) -> Future[T]:
            key = job_key(function, arguments)
            known: Future[T] = Future()
            try:
                known.set_result(self._cache.load(key))
            except KeyError:
                self._progress.job_started(stage)
                context = contextvars.copy_context()
                return self._threads.submit(context.run, self._run, stage, label, key, function, arguments)
            self._progress.job_reused(stage)
            return known

        return submit

    def _run(
        self, stage: str, label: str, key: str, function: Callable[..., T], arguments: tuple[Any, ...]
    ) -> T:
        @task(
            name=stage, task_run_name=lambda: f"{stage}: {label}", cache_policy=NO_CACHE, persist_result=False
        )
        def job() -> Callable[[], T]:
            try:
                result = self._workers.run(function, *arguments)
                self._cache.save(key, result)
            finally:
                self._progress.job_finished(stage, label)
            return lambda: result  # opaque, so that Prefect does not walk through the result

        return job()()
