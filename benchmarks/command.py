"""Run the real command, and watch the time and memory of all its processes."""

import contextlib
import os
import re
import resource
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import psutil

SAMPLING_SECONDS = 0.25
_STAGE = re.compile(r"(.+): done in (\d+) s")


@dataclass(frozen=True)
class Stage:
    seconds: float
    ended: float
    peak_gb: float


@dataclass(frozen=True)
class Usage:
    seconds: float
    cpu_seconds: float
    peak_gb: float
    stages: dict[str, Stage]

    def cells(self) -> list[str]:
        return [f"{self.seconds:.0f}", f"{self.cpu_seconds:.0f}", f"{self.peak_gb:.1f}"]


def undercount(*arguments: object, environment: Mapping[str, str] | None = None) -> Usage:
    """Run in an empty folder and without the user's settings. Raise RuntimeError if the command fails."""
    command = [str(Path(sys.executable).with_name("undercount")), *map(str, arguments)]
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("UNDERCOUNT_")}
    memory: list[tuple[float, float]] = []
    has_ended, cpu_before, started = threading.Event(), _children_cpu_seconds(), time.monotonic()

    def watch(root: psutil.Process) -> None:
        while not has_ended.wait(SAMPLING_SECONDS):
            memory.append((time.monotonic() - started, _resident_gb(root)))

    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(
            command,
            cwd=folder,
            env={**inherited, **(environment or {})},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        ) as process,
    ):
        threading.Thread(target=watch, args=[psutil.Process(process.pid)], daemon=True).start()
        lines = [(time.monotonic() - started, line) for line in process.stderr or ()]
    seconds = time.monotonic() - started
    has_ended.set()
    if process.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n" + "".join(line for _, line in lines[-20:]))

    def peak(first: float, last: float) -> float:
        return max((gb for at, gb in memory if first - SAMPLING_SECONDS <= at <= last), default=0)

    stages = {
        done[1]: Stage(float(done[2]), at, peak(at - float(done[2]), at))
        for at, line in lines
        if (done := _STAGE.match(line))
    }
    return Usage(seconds, _children_cpu_seconds() - cpu_before, peak(0, seconds), stages)


def _children_cpu_seconds() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def _resident_gb(root: psutil.Process) -> float:
    """A library that several processes share counts in each, so this errs high."""
    total = 0
    with contextlib.suppress(psutil.Error):
        for process in (root, *root.children(recursive=True)):
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
    return total / 1e9
