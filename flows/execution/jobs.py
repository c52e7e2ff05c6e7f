"""Each job of a method as a task, which hands it to a worker unless its result is already known."""

import itertools
import queue
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, Self, TypeVar

from flows.execution.workers import Pool
from flows.methods.base import Submit
from flows.progress import Progress
from flows.reuse.job_cache import JobCache, job_key
from flows.tasks import RunTask

T = TypeVar("T")


class Jobs:
    """One queue for all methods, served by rank and then in the order of arrival."""

    def __init__(self, workers: Pool, progress: Progress, run_task: RunTask) -> None:
        self._workers, self._progress, self._run_task = workers, progress, run_task
        # One thread more than workers, so that the next job's bookkeeping is done before a worker is free.
        self._threads = ThreadPoolExecutor(workers.count + 1)
        self._waiting: queue.PriorityQueue[tuple[int, int, Future[Any], Callable[[], Any]]]
        self._waiting, self._arrivals = queue.PriorityQueue(), itertools.count()
        self.stages_with_failures: set[str] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        with suppress(queue.Empty):
            while True:
                self._waiting.get_nowait()[2].cancel()
        self._workers.stop()
        self._threads.shutdown()

    def submitter(self, stage: str, cache: JobCache, rank: int) -> Submit:
        """Jobs of the lowest rank go first."""

        def submit(label: str, function: Callable[..., T], /, *arguments: Any) -> Future[T]:
            key = job_key(function, arguments)
            pending: Future[T] = Future()
            try:
                pending.set_result(cache.load(key))
            except KeyError:
                job = partial(self._run, stage, label, partial(cache.save, key), function, arguments)
                task = partial(self._run_task, stage, job, label)
                self._waiting.put((rank, next(self._arrivals), pending, task))
                self._threads.submit(self._run_next)
            else:
                self._progress.job_reused(stage)
            return pending

        return submit

    def _run_next(self) -> None:
        *_, pending, job = self._waiting.get_nowait()
        try:
            pending.set_result(job())
        except BaseException as error:
            pending.set_exception(error)

    def _run(
        self,
        stage: str,
        label: str,
        save: Callable[[T], None],
        function: Callable[..., T],
        arguments: tuple[Any, ...],
    ) -> T:
        try:
            result = self._workers.run(function, *arguments)
            save(result)
        except BaseException:
            self.stages_with_failures.add(stage)
            raise
        finally:
            self._progress.job_finished(stage, label)
        return result
