"""`undercount check`: show how one file is read."""

import argparse
import dataclasses
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import pandas as pd

from flows import repairs_preview
from flows.errors import UserError
from flows.reading.options import OwnRegion, ReadOptions
from flows.reading.own_regions import RegionIndex
from flows.reading.regions import us_region
from flows.settings import Settings
from flows.sources import given, regions, reports, source_named, surveys
from undercount._answers.countries import find_country


def run(settings: Settings, arguments: argparse.Namespace) -> None:
    options = settings.read_options
    if arguments.name != "regions" and not source_named(arguments.name).is_us_only:
        # A file in its source's folder is read with the regions in the folder beside it.
        folder = arguments.file.absolute() if arguments.file.is_dir() else arguments.file.absolute().parent
        beside = dataclasses.replace(settings, data=settings.data or folder.parent)
        options = given.read_options(beside)
        if arguments.name != "reports":
            with suppress(UserError):
                options = given.with_reports(beside)[0]
    options = dataclasses.replace(options, wanted=settings.regions, takes_any_region=True)
    check(arguments.name, arguments.file, options, getattr(arguments, "regions", None) or (), settings)


def check(
    name: str, path: Path, options: ReadOptions, shown: Sequence[str] = (), settings: Settings | None = None
) -> None:
    """Print a file's tidy rows as CSV on standard output, and any notes on standard error."""
    reading = source_named(name).read(path, options)
    for note in reading.notes:
        print(note, file=sys.stderr)
    rows = reading.rows
    if options.as_of and "as_of" in rows:
        rows = rows[~(rows["as_of"] > pd.Timestamp(options.as_of))]
    # Reports that define their own regions have already left out the others.
    if shown and "region" in rows and getattr(reading, "regions", None) is None:
        rows = _of_regions(path, rows, shown, options)
    for note in repairs_preview.notes(reading, rows, settings or Settings()):
        print(f"{path}: {note}", file=sys.stderr)
    rows = rows.drop(columns=[name for name in reports.SPANS if name in rows and rows[name].isna().all()])
    rows = rows.drop(columns=regions.ON_REQUEST, errors="ignore")
    if name == surveys.SOURCE.name:
        for note in surveys.foreseen(rows, options):
            print(f"{path}: {note}", file=sys.stderr)
    for flag in rows.select_dtypes("boolean"):
        rows = rows.assign(**{flag: rows[flag].astype("string").str.lower()})
    rows.to_csv(sys.stdout, index=False, lineterminator="\n", date_format="%Y-%m-%d", float_format=_shortest)


def _shortest(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def _of_regions(path: Path, rows: pd.DataFrame, shown: Sequence[str], options: ReadOptions) -> pd.DataFrame:
    present = rows["region"].dropna().unique()
    index = RegionIndex.of(options.regions or tuple(OwnRegion(code, code, 0) for code in present))
    kept = pd.Series(False, rows.index)
    for text in shown:
        country = find_country(text)
        codes = index.matches(text) or [us_region(text) or text, country.region if country else text]
        is_its = rows["region"].isin(codes)
        if not is_its.any():
            raise UserError(f"--regions names {text!r}, for which {path} has no rows; check its spelling.")
        kept |= is_its
    if not kept.all():
        print(f"{path}: left out {(~kept).sum():,} rows that are not among --regions.", file=sys.stderr)
    return rows[kept]
