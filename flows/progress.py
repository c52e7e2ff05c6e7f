"""What a refresh shows while it runs: live lines on a terminal, plain ones in a log."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from rich.progress import Progress as Display
from rich.progress import SpinnerColumn, TaskID, TextColumn, TimeElapsedColumn

from flows.terminal import console


class Progress:
    """Safe to call from several threads."""

    def __init__(self) -> None:
        self._console = console(stderr=True)
        self._display = Display(
            SpinnerColumn(),
            TextColumn("{task.description}", markup=False),
            TimeElapsedColumn(),
            console=self._console,
            transient=True,
            disable=not self._console.is_terminal,
            refresh_per_second=4,
        )
        self._lines: dict[str, TaskID] = {}
        self._finished: Counter[str] = Counter()
        self._reused: Counter[str] = Counter()
        self._lock = threading.Lock()
        self._log: Callable[[str], None] = lambda text: None
        self.notes: list[str] = []

    def also_log_to(self, log: Callable[[str], None]) -> None:
        """Send it the notes so far, and from now on each note and the end of each stage."""
        self._log = log
        for text in self.notes:
            log(text)

    def note(self, text: str) -> None:
        self.notes.append(text)
        self._log(text)
        self._console.print(f"  {text}", soft_wrap=True)

    def shown(self) -> AbstractContextManager[object]:
        return self._display if self._console.is_terminal else nullcontext()

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        start = time.monotonic()
        self._lines[name] = self._display.add_task(name)
        try:
            yield
        finally:
            self._display.remove_task(self._lines.pop(name))
        reused, total = self._reused[name], self._reused[name] + self._finished[name]
        kept = f", reusing {reused} of {total} jobs" if reused else ""
        text = f"{name}: done in {time.monotonic() - start:.0f} s{kept}"
        self._log(text)
        self._console.print(text)

    def job_reused(self, stage: str) -> None:
        with self._lock:
            self._reused[stage] += 1

    def job_finished(self, stage: str, label: str) -> None:
        """A log gets a line for the first job, the tenth, the hundredth and so on."""
        with self._lock:
            self._finished[stage] += 1
            count = self._finished[stage]
        text = f"{label} is done" + (f", {count:,} jobs so far" if count > 1 else "")
        if self._console.is_terminal or str(count).rstrip("0") == "1":
            self.show(stage, text)

    def show(self, stage: str, text: str) -> None:
        """In place of the stage's last text on a terminal, and otherwise as a line."""
        if not self._console.is_terminal:
            self._console.print(f"  {stage}: {text}", soft_wrap=True)
        elif stage in self._lines:
            self._display.update(self._lines[stage], description=f"{stage}: {text}")
