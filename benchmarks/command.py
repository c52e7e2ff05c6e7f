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
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import psutil

from flows.catalogue import METHODS
from flows.warehouse.journal import workspace_of

ROOT = Path(__file__).resolve().parents[1]
SAMPLING_SECONDS = 0.25
# Every release can be started so.
_MAIN = "import sys; from flows.cli import main; sys.exit(main())"
_STAGE = re.compile(r"(.+): done in (\d+) s")
_JOB = re.compile(r"^models_py\.(\w+)\S*: ([\d.]+) CPU-seconds", re.MULTILINE)


@dataclass(frozen=True)
class Usage:
    """``stages`` holds each one's seconds."""

    seconds: float
    cpu_seconds: float
    peak_gb: float
    stages: dict[str, float]

    def cells(self) -> list[str]:
        return [f"{self.seconds:.0f}", f"{self.peak_gb:.1f}"]


def undercount(
    *arguments: object, environment: Mapping[str, str] | None = None, checkout: Path = ROOT
) -> Usage:
    """Run in an empty folder and without the user's settings. Raise RuntimeError if the command fails."""
    command = [sys.executable, "-c", _MAIN, *map(str, arguments)]
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("UNDERCOUNT_")}
    # As run.py does, lest every process compile its libraries anew.
    inherited.pop("PYTHONDONTWRITEBYTECODE", None)
    inherited["PYTHONPATH"] = str(checkout)
    memory: list[float] = []
    has_ended, cpu_before, started = threading.Event(), _children_cpu_seconds(), time.monotonic()

    def watch(root: psutil.Process) -> None:
        while not has_ended.wait(SAMPLING_SECONDS):
            memory.append(_resident_gb(root))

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
        lines = list(process.stderr or ())
    seconds = time.monotonic() - started
    has_ended.set()
    if process.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n" + "".join(lines[-20:]))
    stages = {done[1]: float(done[2]) for line in lines if (done := _STAGE.match(line))}
    return Usage(seconds, _children_cpu_seconds() - cpu_before, max(memory, default=0), stages)


def fitting_seconds(warehouse: Path) -> dict[str, float]:
    """The CPU-seconds that each method's jobs took in the last refresh."""
    owners = {package: method.name for method in METHODS.values() for package in method.settings}
    seconds: dict[str, float] = defaultdict(float)
    log = (workspace_of(warehouse) / "refresh.log").read_text(encoding="utf-8", errors="replace")
    for package, taken in _JOB.findall(log):
        seconds[owners.get(package, package)] += float(taken)
    return seconds


def megabytes(warehouse: Path) -> float:
    """On disk, with its work folder."""
    files = [warehouse, *filter(Path.is_file, workspace_of(warehouse).rglob("*"))]
    return sum(file.stat().st_size for file in files) / 1e6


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
