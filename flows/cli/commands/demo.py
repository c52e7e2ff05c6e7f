"""`undercount demo`: the ordinary pipeline on a simulated epidemic, with the truth beside the estimates."""

import argparse
import dataclasses
import sys
import tempfile
from pathlib import Path

import duckdb

from flows.cli import report
from flows.demo_files import write_demo_files
from flows.refresh import refresh
from flows.settings import Settings
from undercount._answers import warehouse
from undercount._answers.answers import Answer
from undercount._answers.words import people, percent


def run(settings: Settings, arguments: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory(prefix="undercount-demo-") as folder:
        write_demo_files(Path(folder), settings.seed)
        # What the user has set for their real data says nothing about these files.
        own = dataclasses.replace(
            settings, data=Path(folder), sources={}, regions=(), through=None, backlogs=(), steps=()
        )
        if settings.counties is None and ("joint" in settings.methods or not settings.methods):
            own = dataclasses.replace(own, counties=True)
        own = dataclasses.replace(own, world=False, as_of=None, columns={}, measure=None, populations={})
        outcome = refresh(own)
    with warehouse.read_only(settings.warehouse) as connection:
        report.say(f"\n{warehouse.SIMULATED}")
        report.print_shortfalls(connection)
        report.say()
        _print_truth(connection, "Infection fatality rate", "ifr", 2)
        _print_truth(connection, "Ever infected", "ever_infected_share", 1)
        report.print_footnotes(connection)
        report.say("A method's regions share its priors and surveys, so they tend to err together.\n")
        if answer := report.lead_answer(connection):
            report.print_answer(answer)
            _print_true_answer(connection, answer)
    report.print_closing(settings.warehouse, answer, outcome)
    if not arguments.no_app and sys.stdin.isatty() and sys.stdout.isatty():
        # Imported late, because Streamlit is slow to load.
        from flows.cli.commands.app import explore

        explore(settings.warehouse)


def _print_truth(connection: duckdb.DuckDBPyConnection, title: str, column: str, digits: int) -> None:
    """One quantity a table, so that each fits in 80 columns."""
    rows = connection.execute(
        f"""
        select
            method, region, as_of, true_{column},
            [summary.{column}, summary.{column}_lower, summary.{column}_upper], summary.fit_status
        from {report.headline_fits(connection)} as summary
        inner join marts.simulated_truth using (method, region)
        where date = as_of and summary.{column} is not null
        order by preference, population desc
        """
    ).fetchall()
    if rows:
        report.say(f"{title}:")
        report.print_table(
            ["method", "region", "as of", "truth", "estimate (interval)", "fit"],
            (
                [*key, f"{true_value:.{digits}%}", report.percent(estimate, digits), status]
                for *key, true_value, estimate, status in rows
            ),
        )


def _print_true_answer(connection: duckdb.DuckDBPyConnection, answer: Answer) -> None:
    row = answer.row
    for infections, share in connection.execute(
        """
        select sum(true_infections), arg_max(true_ever_infected_share, date) as share
        from marts.simulated_truth
        where method = $method and region = $region and date between $as_of - 6 and $as_of
        having share is not null
        """,
        {name: row[name] for name in ("method", "region", "as_of")},
    ).fetchall():
        report.say_paragraph(
            f"The truth is {people(infections)} infections in that week, and "
            f"{people(share * row['population'])} people ever infected, or {percent(share)}."
        )
