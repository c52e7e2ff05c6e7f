"""Run a refresh in a process of its own, which leaves the caller's modules, signals and variables alone."""

import json
import os
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from undercount import Error

STOP_SECONDS = 20
LAST_LINES = 15


def refresh_in_child(
    config: str | os.PathLike[str] | None,
    settings: Mapping[str, Any],
    flow_run_id: str | None = None,
    environment: Mapping[str, str] | None = None,
) -> tuple[Path, str]:
    """Pass on what the child prints. Return the warehouse, and a text that is empty unless fits failed.

    Its tasks belong to ``flow_run_id``, or to a flow run of its own.
    """
    given = {name: value for name, value in settings.items() if value is not None}
    with tempfile.TemporaryDirectory(prefix="undercount-") as folder:
        request, reply = Path(folder, "request.json"), Path(folder, "reply.json")
        asked = {"config": config, "settings": given, "flow_run_id": flow_run_id, "caller": os.getpid()}
        request.write_text(json.dumps(asked, default=_plain))
        status, last_lines = _run([str(request), str(reply)], environment or {})
        if not reply.exists():
            raise Error(f"The refresh's process ended with status {status}. It last printed:\n{last_lines}")
        outcome = json.loads(reply.read_text())
    if "error" in outcome:
        raise Error(outcome["error"])
    return Path(outcome["warehouse"]), outcome["failure"]


def _plain(value: Any) -> Any:
    """Turn what a notebook is likely to hold, such as a path, a date or a column, into JSON's types."""
    if hasattr(value, "tolist"):
        return value.tolist()
    return sorted(value) if isinstance(value, set | frozenset) else str(value)


def _run(arguments: list[str], environment: Mapping[str, str]) -> tuple[int, str]:
    last_lines: deque[str] = deque(maxlen=LAST_LINES)
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "undercount._child", *arguments],
        env={**os.environ, **environment, "PYTHONIOENCODING": "utf-8"},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        # Ctrl-C then reaches it once, from here.
        start_new_session=True,
    ) as child:
        try:
            for line in child.stdout or ():
                last_lines.append(line)
                print(line, end="", file=sys.stderr, flush=True)
        except BaseException:
            child.terminate()
            with suppress(subprocess.TimeoutExpired):
                child.communicate(timeout=STOP_SECONDS)
            child.kill()
            raise
    return child.returncode, "".join(last_lines)
