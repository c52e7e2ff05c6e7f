"""`undercount export`: marts as CSV, Parquet or a workbook, or the estimates as hubverse tables."""

import argparse
import sys
from pathlib import Path

import duckdb

from flows.errors import UserError
from flows.export import about, hubverse, tables, workbook
from flows.export.marts import by_safe_name, choose_marts
from flows.settings import Settings
from undercount._answers import warehouse
from undercount._answers.places import read_places

DEFAULT_FOLDER = Path("undercount-export")
WORKBOOK_NAME = "undercount.xlsx"
FILE_FORMATS = ("csv", "parquet", "xlsx")


def run(settings: Settings, arguments: argparse.Namespace) -> None:
    form = arguments.format or _format_of(arguments.output) or "csv"
    with warehouse.read_only(settings.warehouse) as connection:
        if warehouse.is_simulated(connection):
            _note(warehouse.SIMULATED)
        try:
            if form == "hubverse":
                _export_hubverse(connection, arguments.marts, arguments.output or DEFAULT_FOLDER)
            elif form == "xlsx":
                _export_workbook(connection, arguments.marts, arguments.output or Path(WORKBOOK_NAME))
            else:
                _export_tables(connection, arguments.marts, arguments.output or DEFAULT_FOLDER, form)
        except duckdb.Error as error:
            raise UserError(
                f"{settings.warehouse} could not be exported: {str(error).splitlines()[0]} "
                "If an earlier version built it, refresh it first."
            ) from None


def _note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _format_of(output: Path | None) -> str | None:
    """The format that a file's name gives. None for a folder."""
    suffix = output.suffix.lower().removeprefix(".") if output and not output.is_dir() else None
    return suffix if suffix in FILE_FORMATS else None


def _export_tables(connection: duckdb.DuckDBPyConnection, names: list[str], output: Path, form: str) -> None:
    marts = choose_marts(connection, names)
    named = _format_of(output)
    if named is None:
        files = {f"{name}.{form}": mart for name, mart in by_safe_name(marts, tables.LONGEST_NAME).items()}
        tables.export_tables(connection, files, output / about.FILE_NAME, form)
        count = f"{len(marts)} marts" if len(marts) > 1 else marts[0].name
        print(f"Wrote {count} to {output}. {about.FILE_NAME} there describes the columns.")
    elif named != form:
        raise UserError(f"{output} does not end in .{form}; change --output, or leave out --format.")
    elif len(marts) > 1:
        raise UserError(
            f"{output} can hold one mart. Name one, or give --output a folder or a name that ends in .xlsx."
        )
    else:
        notes = output.with_name(output.stem + about.FILE_NAME)
        tables.export_tables(connection, {output.name: marts[0]}, notes, form)
        print(f"Wrote {marts[0].name} to {output}. {notes.name} beside it describes the columns.")


def _export_workbook(connection: duckdb.DuckDBPyConnection, names: list[str], output: Path) -> None:
    path = output / WORKBOOK_NAME if output.is_dir() or not output.suffix else output
    if path.suffix.lower() != ".xlsx":
        raise UserError(f"{path} does not end in .xlsx; give --output a workbook's name, or a folder.")
    marts = []
    for mart in choose_marts(connection, names):
        if not (problem := workbook.too_long(connection, mart)):
            marts.append(mart)
        elif names:
            raise UserError(problem)
        else:
            _note(f"Left out: {problem}")
    workbook.export_workbook(connection, marts, path, _note)
    print(f"Wrote {path}. Its first sheet describes the columns.")


def _export_hubverse(connection: duckdb.DuckDBPyConnection, names: list[str], folder: Path) -> None:
    if names:
        raise UserError(
            f"--format hubverse writes every method's estimates, not marts; leave out {names[0]}."
        )
    if _format_of(folder):
        raise UserError(f"--format hubverse writes several files; give --output a folder, not {folder}.")
    models = hubverse.export_hubverse(connection, folder)
    print(f"Wrote {', '.join(models)} to {folder / 'model-output'}.")
    [(warned, failed)] = connection.execute(
        "select count(*) filter (status = 'warning'), count(*) filter (status = 'failed') "
        "from marts.fit_diagnostics where not list_contains(?::varchar[], coalesce(region, ''))",
        [[place.region for place in read_places(connection).values() if place.is_abroad]],
    ).fetchall()
    if warned or failed:
        _note(
            f"Fits exported with a warning: {warned}. Failed, and left out: {failed}. "
            f"{folder / hubverse.FITS_FILE} gives the reasons; pass it on with the tables."
        )
