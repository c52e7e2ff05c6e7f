"""The README's example: a command, and what it prints."""

import textwrap
from datetime import date
from pathlib import Path

from benchmarks.replication.tables import ReplicationError
from undercount._answers import answers, warehouse

PLACE, DATE = "Ohio", "2021-01-01"
WIDTH = 100


def first_answer(path: Path) -> str:
    try:
        with warehouse.read_only(path) as connection:
            answer = answers.answer(connection, PLACE, DATE)
    except warehouse.WarehouseError as error:
        raise ReplicationError(f"{path} does not give the README's answer: {error}") from None
    printed = [textwrap.fill(paragraph, WIDTH) for paragraph in answer.paragraphs(date.today())]
    return "\n".join(["```console", f"$ undercount estimate {PLACE} --date {DATE}", *printed, "```"])
