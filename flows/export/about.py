"""What travels with an export: whether it is simulated, licences, warnings, what each column means."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb

from flows.export.marts import Mart
from undercount import __version__
from undercount._answers import history, warehouse
from undercount._answers.warehouse import SIMULATED

FILE_NAME = "_about.txt"


@dataclass(frozen=True)
class Section:
    heading: str
    rows: Sequence[Sequence[str]]


def origin(connection: duckdb.DuckDBPyConnection) -> list[Section]:
    title = f"SARS-CoV-2 infection estimates, exported by undercount {__version__}"
    run = run_rows(connection)
    if warehouse.is_simulated(connection):
        # No publisher has any part in these figures.
        return [Section(SIMULATED, [[title], *run])]
    licences = connection.execute(
        """
        select distinct source, coalesce(publisher, 'Publisher unknown'), coalesce(licence, 'Licence unknown')
        from marts.sources
        order by all
        """
    ).fetchall()
    return [Section(title, run), Section("Sources and their licences, which you need to honour", licences)]


def run_rows(connection: duckdb.DuckDBPyConnection) -> list[list[str]]:
    """The run that published the warehouse, and any fits that failed in it."""
    if not (run := history.latest_run(connection)):
        return []
    failure = connection.execute("select 'failed fits', message from meta.runs where run_id = ?", [run])
    rows = [list(row) for row in failure.fetchall() if row[1]]
    return [["run_id", str(run), f"Published by {history.described(connection, run)}."], *rows]


def marts_sections(connection: duckdb.DuckDBPyConnection, marts: Mapping[str, Mart]) -> list[Section]:
    """All that is said of these marts, which are keyed by the name of their file or sheet."""
    contents = []
    for place, mart in marts.items():
        columns = [[column.name, column.kind.lower(), column.description] for column in mart.columns]
        contents.append(Section(f"{place} (marts.{mart.name})", [[mart.description], *columns]))
    return [*origin(connection), *contents, *warnings(connection)]


def warnings(connection: duckdb.DuckDBPyConnection) -> list[Section]:
    if not warehouse.has_mart(connection, "fit_diagnostics"):
        return []
    rows = connection.execute(
        """
        select method, string_agg(region, ', ' order by region) as regions, coalesce(reason, '')
        from marts.fit_diagnostics where status = 'warning'
        group by method, reason order by method, regions
        """
    ).fetchall()
    return [Section("Fits with a warning, whose estimates need care", rows)] if rows else []


def write_text(sections: Sequence[Section], path: Path) -> None:
    blocks = [
        "\n".join([section.heading, *("  " + " | ".join(row) for row in section.rows)])
        for section in sections
    ]
    path.write_text("\n\n".join(blocks) + "\n", encoding="utf-8")
