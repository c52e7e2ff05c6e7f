"""The manual's examples on real data: the README's command, and the weekly brief."""

import subprocess
import sys
import textwrap
from pathlib import Path

from benchmarks.replication.tables import ReplicationError
from undercount._answers import answers, warehouse

PLACE = "Ohio"
WIDTH = 100
BRIEF = Path(__file__).parents[2] / "examples" / "weekly_brief.py"


def first_answer(path: Path) -> str:
    """Only its first paragraph, since the next counts the days to today."""
    try:
        with warehouse.read_only(path) as connection:
            answer = answers.answer(connection, PLACE)
    except warehouse.WarehouseError as error:
        raise ReplicationError(f"{path} does not give the README's answer: {error}") from None
    printed = textwrap.fill(f"{answer.the_week} [...]", WIDTH)
    return f"```console\n$ undercount estimate {PLACE}\n{printed}\n```"


def brief(path: Path) -> str:
    done = subprocess.run([sys.executable, BRIEF, PLACE, "--warehouse", path], capture_output=True, text=True)
    if done.returncode:
        raise ReplicationError(f"{path} does not give the weekly brief: {done.stderr}")
    return "\n".join(
        ["```markdown", *(textwrap.fill(line, WIDTH) for line in done.stdout.splitlines()), "```"]
    )
