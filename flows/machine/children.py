"""Child processes that keep quiet, and never outlive the command, even after kill -9."""

import ctypes
import gc
import importlib
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def _start_child(log: Path, environment: Mapping[str, str]) -> None:
    # Ctrl-C reaches every process of the terminal. The parent alone answers it, and stops the rest.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.update(environment)
    _keep_freed_memory()
    descriptor = os.open(log, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)
    os.dup2(descriptor, 1)
    os.dup2(descriptor, 2)
    if parent := multiprocessing.parent_process():
        die_when_closed(parent.sentinel)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def die_when_closed(pipe: int) -> None:
    """Ask for SIGKILL when the parent's end of this pipe closes, which works while native code holds the GIL.

    PR_SET_PDEATHSIG would fire as soon as the thread that started this process ended.
    """
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(pipe, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(pipe, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(pipe, fcntl.F_SETFL, fcntl.fcntl(pipe, fcntl.F_GETFL) | os.O_ASYNC)


def _keep_freed_memory() -> None:
    """Spare each large array its page faults. glibc would raise these limits as far, but only by chance."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, 32 * 2**20)
        mallopt(_M_TRIM_THRESHOLD, 64 * 2**20)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


@contextmanager
def termination_as_interrupt() -> Iterator[None]:
    """Let SIGTERM, which a service manager sends, stop the command as tidily as Ctrl-C does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process started here inherits the hold: neither its start-up nor a library's handler sees Ctrl-C."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


@contextmanager
def lasting_objects() -> Iterator[None]:
    """Keep the garbage collector off what a large library makes as it loads, which is never freed."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def import_modules(*names: str) -> None:
    """For a child to run while it has nothing else to do."""
    with lasting_objects():
        for name in names:
            importlib.import_module(name)


def timed(function: Callable[..., T], *arguments: Any) -> T:
    """For a child to run a job, and leave in the log where the time went."""
    start = time.process_time()
    try:
        return function(*arguments)
    finally:
        seconds = time.process_time() - start
        print(f"{function.__module__}.{function.__name__}: {seconds:.3f} CPU-seconds", flush=True)


class Child:
    """One process that runs functions in turn, and writes whatever they print to ``log``."""

    def __init__(self, log: Path, environment: Mapping[str, str]) -> None:
        # Python's resource tracker cleans up after a killed child, and need not announce it.
        os.environ.setdefault("PYTHONWARNINGS", "ignore:resource_tracker")
        context = multiprocessing.get_context("spawn")
        self._pool = ProcessPoolExecutor(1, context, _start_child, (log, dict(environment)))

    def submit(self, function: Callable[..., T], /, *arguments: Any) -> Future[T]:
        with _interrupts_held():
            return self._pool.submit(function, *arguments)

    def stop(self) -> None:
        # ProcessPoolExecutor has no public way to end a running call before Python 3.14.
        for process in list((self._pool._processes or {}).values()):
            process.kill()
        self._pool.shutdown(cancel_futures=True)
