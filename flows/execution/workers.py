"""The processes in which jobs run."""

import os
import queue
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError
from pathlib import Path
from typing import Any, Protocol, TypeVar

from flows.machine import memory
from flows.machine.children import Child, import_modules, timed
from flows.methods.base import JobFailed
from flows.settings import Settings

T = TypeVar("T")

# The matrices are small, and a fixed order of summing keeps the numbers the same for any worker count.
ONE_THREAD = dict.fromkeys(
    ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
MAX_DEFAULT_WORKERS = 8


class Pool(Protocol):
    """Where jobs run: ``count`` at a time, each through a call of ``run`` from a thread of its own."""

    count: int

    def preload(self, *modules: str) -> None:
        """Start importing what the jobs will need, without waiting."""

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        """Wait for the result. Raise JobFailed if there is none."""

    def stop(self) -> None:
        """Abandon the jobs that are running. May be called twice."""


def start_workers(settings: Settings, log: Path) -> Pool:
    """The Dask cluster that the settings name, or else processes on this machine."""
    if settings.dask:
        from flows.execution.cluster import Cluster

        return Cluster(settings.dask, log)
    return Workers(settings.workers or default_worker_count(), log)


def default_worker_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, MAX_DEFAULT_WORKERS)


class Workers:
    """Each worker is a pool of its own, so one that dies takes no other's job with it."""

    def __init__(self, count: int, log: Path) -> None:
        self.count, self._log, self._is_stopped = count, log, False
        self._children = [Child(log, ONE_THREAD) for _ in range(count)]
        self._idle: queue.LifoQueue[int] = queue.LifoQueue()
        for slot in range(count):
            self._idle.put(slot)

    def preload(self, *modules: str) -> None:
        for child in self._children:
            child.submit(import_modules, *modules)

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        """Wait for a free worker, and for the result. A job whose worker dies gets one more try."""
        slot = self._idle.get()
        try:
            for _ in range(2):
                try:
                    return self._children[slot].submit(timed, function, *arguments).result()
                except (BrokenExecutor, CancelledError):
                    if self._is_stopped:
                        break
                    self._children[slot] = Child(self._log, ONE_THREAD)
                except Exception as error:
                    with self._log.open("a", encoding="utf-8") as log:
                        traceback.print_exception(error, file=log)
                    if memory.is_exhausted(error):
                        raise JobFailed(f"The fit ran out of memory. {memory.remedy()}") from None
                    raise JobFailed(f"The fit stopped with {type(error).__name__}: {error}") from None
            raise JobFailed("Its worker process died, perhaps for lack of memory; try fewer --workers.")
        finally:
            self._idle.put(slot)

    def stop(self) -> None:
        self._is_stopped = True
        for child in self._children:
            child.stop()
