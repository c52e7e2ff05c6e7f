"""Running out of memory, which each library reports in its own way, and some by crashing."""

import ctypes
import errno
import mmap
import os
import re
import signal
import sys
from collections.abc import Callable
from contextlib import suppress

from flows.machine.children import die_when_closed

_M_ARENA_MAX, _ARENAS = -8, 2
_SIGNS = re.compile(
    r"out of memory|cannot allocate memory|bad_alloc|failed to map segment|cannot map zero-fill"
    r"|can't start new thread|failed to launch worker thread|thread constructor failed",
    re.IGNORECASE,
)


def is_exhausted(error: BaseException | None) -> bool:
    """Whether this error, or one that led to it, came of a lack of memory."""
    seen = set()
    while error and id(error) not in seen:
        seen.add(id(error))
        is_refused = isinstance(error, OSError) and error.errno == errno.ENOMEM
        if isinstance(error, MemoryError) or is_refused or _SIGNS.search(str(error)):
            return True
        # How C++ and the system say that there is no room for another thread's stack.
        if _limit() and os.strerror(errno.EAGAIN) in str(error):
            return True
        error = error.__cause__ or error.__context__
    return False


def remedy() -> str:
    more = "Use a machine with more memory free"
    if limit := _limit():
        more = f"Raise the limit of {limit / 1e9:.1f} GB that is set for it (ulimit -v or -d)"
    return f"{more}, or use fewer --workers, or give it files with fewer regions or dates."


def message() -> str:
    return f"undercount ran out of memory. {remedy()}"


def _limit() -> int | None:
    """The bytes that this process may map, where the system enforces a limit."""
    if sys.platform != "linux":
        return None
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=None)


def explained(command: Callable[[], int]) -> int:
    """Run a command for its exit status, and say so if it runs out of memory."""
    if not _limit():
        return _caught(command)
    _reserve_little()
    return _watched(lambda: _caught(command))


def _reserve_little() -> None:
    """Arrow and the C library otherwise set aside 2 GB that they seldom use, which a limit counts too."""
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if "MALLOC_ARENA_MAX" not in os.environ:
        # The variable is read as a process starts, so it serves only the children.
        os.environ["MALLOC_ARENA_MAX"] = str(_ARENAS)
        with suppress(AttributeError):
            ctypes.CDLL(None).mallopt(_M_ARENA_MAX, _ARENAS)


def _caught(command: Callable[[], int]) -> int:
    try:
        return command()
    except Exception as error:
        if not is_exhausted(error):
            raise
    # Only here has the error let go of all that the command held.
    print(f"Error: {message()}", file=sys.stderr)
    return 1


def _watched(command: Callable[[], int]) -> int:
    """Native code that is refused memory may crash without a word, which only another process can tell."""
    stops = {signal.SIGINT, signal.SIGTERM}
    awaited = {*stops, signal.SIGCHLD}
    has_ended = mmap.mmap(-1, 1)
    lifeline, held = os.pipe()
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    before = signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    if not (child := os.fork()):
        os.close(held)
        die_when_closed(lifeline)
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
        try:
            return command()
        finally:
            has_ended[0] = True

    while not (ended := os.waitpid(child, os.WNOHANG))[0]:
        sent = signal.sigwaitinfo(awaited)
        # Ctrl-C comes from no process, and the child has had it too.
        if sent.si_signo in stops and sent.si_pid:
            os.kill(child, sent.si_signo)
    status = os.waitstatus_to_exitcode(ended[1])
    if -status in stops:
        return 128 - status
    if has_ended[0] and status >= 0:
        return status
    print(f"Error: undercount crashed, most likely because it ran out of memory. {remedy()}", file=sys.stderr)
    return 1
