"""Where a command and a refresh print."""

import sys

from rich.console import Console


def console(*, stderr: bool = False) -> Console:
    """Markup is off, so that users' text prints as it is. Logs and pipes get unwrapped lines."""
    is_terminal = (sys.stderr if stderr else sys.stdout).isatty()
    return Console(
        stderr=stderr, markup=False, emoji=False, highlight=False, width=None if is_terminal else 160
    )
