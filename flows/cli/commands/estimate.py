"""`undercount estimate`: the answer for a place or several, on a date or in a period."""

import argparse
import csv
import json
import sys
from datetime import date

from flows.cli import report
from flows.cli.values import for_csv, for_json
from flows.settings import Settings
from undercount._answers import warehouse
from undercount._answers.periods import span_in_words
from undercount._answers.questions import Question, ask
from undercount._answers.words import as_cell_text


def run(settings: Settings, arguments: argparse.Namespace) -> None:
    question = Question(
        " ".join(arguments.place) or None,
        arguments.others or (),
        arguments.date,
        arguments.start,
        arguments.end,
        arguments.age,
        arguments.run,
    )
    with warehouse.read_only(settings.warehouse) as connection:
        answer = ask(connection, question)
    if answer.row["is_simulated"]:
        print(warehouse.SIMULATED, file=sys.stderr)
    if arguments.format == "text":
        report.print_answer(answer)
        return
    when = [f"{span_in_words(answer.row)}."] if question.is_period else [answer.week_note]
    if not question.is_period and question.age is None:
        when.append(answer.age(date.today()))
    print(*filter(None, [*when, *answer.notes, answer.citation]), file=sys.stderr)
    if arguments.format == "json":
        print(json.dumps(for_json(answer.row), default=str, ensure_ascii=False, indent=2))
    else:
        cells = [for_csv(as_cell_text(value)) for value in answer.row.values()]
        csv.writer(sys.stdout, lineterminator="\n").writerows([list(answer.row), cells])
