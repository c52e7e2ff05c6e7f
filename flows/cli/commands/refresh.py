"""`undercount refresh`: build the warehouse, then say what came out."""

import argparse

from flows.cli import report
from flows.refresh import refresh
from flows.settings import Settings
from flows.warehouse import assumed
from undercount._answers import warehouse

FITS_FAILED = 3


def run(settings: Settings, arguments: argparse.Namespace) -> int:
    outcome = refresh(settings)
    with warehouse.read_only(settings.warehouse) as connection:
        report.say()
        report.print_shortfalls(connection)
        report.say("\nSimulated data:" if warehouse.is_simulated(connection) else "")
        report.print_headlines(connection)
        if answer := report.lead_answer(connection):
            report.say()
            report.print_answer(answer)
        if arguments.assignments and (departures := assumed.departures(connection)):
            report.say()
            report.say_paragraph(f"{departures} A later refresh needs the same --set to keep them.")
    report.print_closing(settings.warehouse, answer, outcome)
    return FITS_FAILED if outcome.failure and arguments.strict else 0
