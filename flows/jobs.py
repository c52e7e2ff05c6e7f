"""Each job of a method as a Prefect task, which hands it to a worker."""

import contextvars
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from types import TracebackType
from typing import Any, Self, TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE

from flows.methods.base import Submit
from flows.progress import Progress
from flows.workers import Workers

T = TypeVar("T")


class Jobs:
    """One queue for all methods, served in the order of arrival."""

    def __init__(self, workers: Workers, progress: Progress) -> None:
        self._workers, self._progress = workers, progress
        # One thread more than workers, so that the next job's bookkeeping is done before a worker is free.
        self._threads = ThreadPoolExecutor(workers.count + 1)

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._workers.stop()
        self._threads.shutdown()

    def submitter(self, stage: str) -> Submit:
        def submit(label: str, function: Callable[..., T], /, *arguments: Any) -> Future[T]:
            @task(
                name=stage,
                task_run_name=f"{stage}: {_plain(label)}",
                cache_policy=NO_CACHE,
                persist_result=False,
            )
            def job() -> Callable[[], T]:
                try:
                    result = self._workers.run(function, *arguments)
                finally:
                    self._progress.job_finished(stage, label)
                return lambda: result  # opaque, so that Prefect does not walk through the result

            self._progress.job_started(stage)
            return self._threads.submit(contextvars.copy_context().run, lambda: job()())

        return submit


def _plain(label: str) -> str:
    """Prefect treats a run's name as a template."""
    return label.replace("{", "{{").replace("}", "}}")
