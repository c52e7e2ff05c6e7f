"""The processes that tests start. Every wait for one has a limit, and none outlives its test."""

import contextlib
import os
import queue
import re
import subprocess
import sys
import threading
import time
from pathlib import Path
from subprocess import DEVNULL, PIPE

import psutil
import pytest

# Several times what the demo takes, so that only a hang uses it up.
PATIENCE_SECONDS = 600
GRACE_SECONDS = 10


def installed(name):
    return Path(sys.executable).with_name(name)


def eventually(condition, seconds=PATIENCE_SECONDS, pause=0.2):
    """Return the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"It did not happen within {seconds} seconds")
        time.sleep(pause)
    return found


def is_alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


class Process(subprocess.Popen):
    """Leaving its ``with`` block asks it to end, and then kills it and whatever it started."""

    def __init__(self, *command, variables=(), **options):
        usual = {"stdin": DEVNULL, "encoding": "utf-8", "env": os.environ | dict(variables)}
        super().__init__(list(map(str, command)), **usual | options)

    def wait(self, timeout=PATIENCE_SECONDS):
        return super().wait(timeout)

    def communicate(self, input=None, timeout=PATIENCE_SECONDS):
        return super().communicate(input, timeout)

    def family(self):
        """Itself and its descendants."""
        if self.poll() is not None:
            return []
        itself = psutil.Process(self.pid)
        return [itself, *itself.children(recursive=True)]

    def __exit__(self, *error):
        family = self.family()
        self.terminate()
        with contextlib.suppress(TimeoutError):
            eventually(lambda: not any(map(is_alive, family)), GRACE_SECONDS, pause=0.02)
        for member in family:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
        self.wait()


class Lines:
    """What a running process prints to one of its pipes. ``text`` holds all of it so far."""

    def __init__(self, pipe):
        self.text, self._unread = "", queue.Queue()
        threading.Thread(target=self._read, args=[pipe], daemon=True).start()

    def _read(self, pipe):
        with pipe:
            for line in pipe:
                self.text += line
                self._unread.put(line)
        self._unread.put("")

    def __iter__(self):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while line := self._unread.get(timeout=max(0, deadline - time.monotonic())):
            yield line

    def wait_for(self, pattern):
        for line in self:
            if found := re.search(pattern, line):
                return found
        pytest.fail(f"It ended without saying {pattern!r}:\n{self.text}")

    def rest(self):
        """What follows, until the pipe closes."""
        return "".join(self)


def run(*command, check=True, **options):
    with Process(*command, stdout=PIPE, stderr=PIPE, **options) as process:
        out, err = process.communicate()
    assert process.returncode == 0 or not check, out + err
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def python(*arguments, **options):
    return run(sys.executable, *arguments, **options)


def dbt(warehouse, folder, *arguments):
    """Run dbt's own command on our project. It writes its files to ``folder``."""
    from flows.dbt import PROJECT

    places = {"project-dir": PROJECT, "profiles-dir": PROJECT, "target-path": folder, "log-path": folder}
    flags = [f"--{name}={path}" for name, path in places.items()]
    return run(installed("dbt"), *arguments, *flags, variables={"UNDERCOUNT_DBT_DATABASE": str(warehouse)})
