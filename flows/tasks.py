"""How the parts of a refresh are run: as Prefect tasks where a server records them, and otherwise plainly."""

from collections.abc import Callable
from typing import Protocol, TypeVar

T = TypeVar("T")


class RunTask(Protocol):
    def __call__(self, name: str, function: Callable[[], T], label: str | None = None) -> T:
        """Call ``function`` in this thread. ``label`` tells apart several tasks of one name."""


def run_plainly(name: str, function: Callable[[], T], label: str | None = None) -> T:
    return function()
