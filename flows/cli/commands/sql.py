"""`undercount sql`: run a read-only query."""

import argparse
import csv
import json
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import duckdb

from flows.cli import result_table
from flows.cli.encodings import read_input
from flows.cli.values import for_csv, for_json
from flows.errors import UserError
from flows.settings import Settings
from undercount._answers import warehouse


def run(settings: Settings, arguments: argparse.Namespace) -> None:
    query = read_input() if arguments.query == "-" else arguments.query
    others = [_attached(text) for text in arguments.attach or ()]
    with warehouse.read_only(settings.warehouse, others) as connection:
        for notice in warehouse.notices(connection, others):
            print(notice, file=sys.stderr)
        if not query.strip(" ;\n\t"):
            raise UserError("The query is empty; try 'show tables'.")
        try:
            WRITERS[arguments.format](connection.execute(query))
        except duckdb.PermissionException:
            raise UserError(
                "A query here cannot read or write files; redirect --format csv to save one, "
                "or read another warehouse with --attach."
            ) from None
        except duckdb.Error as error:
            raise UserError(f"{error}{_remedy(error, others)}") from None


def _attached(text: str) -> tuple[str, Path]:
    parts = re.fullmatch(r"([^=/\\]+)=(.+)", text)
    return (
        warehouse.named(parts[2], parts[1]) if parts and not Path(text).is_file() else warehouse.named(text)
    )


def _remedy(error: duckdb.Error, others: list[tuple[str, Path]]) -> str:
    if "read-only mode" in str(error):
        return "\nThe warehouse is read-only here. To add a table of your own, open it in a DuckDB client."
    if isinstance(error, duckdb.CatalogException) and "Table with name" in str(error):
        attached = (f" Those of {path} are named like {name}.marts.answers." for name, path in others)
        return "\nTo list the marts, query 'show tables'." + "".join(attached)
    return ""


def _rows(result: duckdb.DuckDBPyConnection) -> Iterator[tuple[Any, ...]]:
    while batch := result.fetchmany(10_000):
        yield from batch


def _names(result: duckdb.DuckDBPyConnection) -> list[str]:
    return [column[0] for column in result.description or ()]


def _write_table(result: duckdb.DuckDBPyConnection) -> None:
    columns = [result_table.Column(name, str(kind)) for name, kind, *_ in result.description or ()]
    if not columns:
        return
    if sys.stdout.isatty():
        lines = result_table.for_terminal(columns, _rows(result), shutil.get_terminal_size().columns)
    else:
        lines = result_table.for_pipe(columns, _rows(result))
    sys.stdout.writelines(f"{line}\n" for line in lines)


def _write_csv(result: duckdb.DuckDBPyConnection) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(_names(result))
    writer.writerows(map(for_csv, row) for row in _rows(result))


def _write_json(result: duckdb.DuckDBPyConnection) -> None:
    names = _names(result)
    # A repeated name gets a suffix, so that no value is lost.
    keys = [f"{name}_{names[:i].count(name)}" if name in names[:i] else name for i, name in enumerate(names)]
    sys.stdout.write("[")
    for number, row in enumerate(_rows(result)):
        record = json.dumps(for_json(dict(zip(keys, row, strict=True))), default=str)
        sys.stdout.write(("," if number else "") + "\n" + record)
    sys.stdout.write("\n]\n")


WRITERS = {"table": _write_table, "csv": _write_csv, "json": _write_json}
