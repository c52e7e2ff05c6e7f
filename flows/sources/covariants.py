"""CoVariants' two-weekly counts of sequences, by state and cluster."""

import re
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Any

import pandas as pd

from flows.errors import UserError
from flows.reading import limits
from flows.reading.dates import parse_date
from flows.reading.documents import read_json
from flows.reading.header import shorten
from flows.reading.options import ReadOptions
from flows.reading.regions import NATION, us_region
from flows.reading.table import CellError
from flows.sources.base import RawTable, Reading, Source
from flows.sources.folder import data_files, only_file

TABLE = RawTable(
    "covariants_sequences",
    {"region": "varchar", "week": "date", "cluster": "varchar", "sequences": "bigint"},
)
_FILE_NAME = "USAClusters_data.json"
_WEEK, _TOTAL = "week", "total_sequences"
_SUFFIXES = re.compile(r"\.json(\.gz|\.txt)?$", re.IGNORECASE)


class CoVariants(Source):
    """A source whose one file is JSON: ``countries`` maps each place to lists that run in parallel."""

    def find(self, folder: Path) -> list[Path]:
        files = data_files(folder, _SUFFIXES)
        namesakes = [path for path in files if path.name.casefold().startswith(_FILE_NAME.casefold())]
        return [only_file(namesakes or files)] if files else []

    def read(self, path: Path, options: ReadOptions) -> Reading:
        places = _places(path)
        unknown = [name for name in places if us_region(name) is None]
        # The file of countries has the same form, and a Georgia.
        if len(unknown) > len(places) / 2:
            raise UserError(f"{path} is not by US state (it has {unknown[0]!r}); use {_FILE_NAME}.")
        rows = [
            (region, *row)
            for region, name in _names_by_region(path, places).items()
            for row in _rows(f"{path}, under {name!r}", places[name], options)
        ]
        if not rows:
            raise UserError(f"{path} has no counts for any state; download it again.")
        notes = tuple(f"{path}: left out {name!r}, which is not a US state or territory." for name in unknown)
        return Reading(TABLE, TABLE.conform(pd.DataFrame(rows, columns=list(TABLE.columns))), notes)


def _places(path: Path) -> dict[str, Any]:
    document = read_json(path)
    places = document.get("countries") if isinstance(document, dict) else None
    if not isinstance(places, dict):
        raise UserError(f"{path} has no object named 'countries' at its top; use CoVariants' {_FILE_NAME}.")
    return places


def _names_by_region(path: Path, places: dict[str, Any]) -> dict[str, str]:
    """``USA`` is left out: it is no total, but the sequences whose state is not known."""
    names: dict[str, str] = {}
    for name in places:
        region = us_region(name)
        if region and region != NATION and names.setdefault(region, name) != name:
            raise UserError(f"{path} has both {names[region]!r} and {name!r}; keep one.")
    return names


def _rows(place: str, lists: Any, options: ReadOptions) -> Iterator[tuple[date, str, int]]:
    for key in (_WEEK, _TOTAL):
        if not isinstance(lists, dict) or not isinstance(lists.get(key), list):
            raise UserError(f"{place}: there is no list named {key!r}; download the file again.")
    weeks = [_week(place, value, options) for value in lists[_WEEK]]
    if repeated := [week for week in weeks if weeks.count(week) > 1]:
        raise UserError(f"{place}: the week {repeated[0]} is listed twice; keep one.")
    for cluster, counts in lists.items():
        if not isinstance(counts, list) or len(counts) != len(weeks):
            raise UserError(
                f"{place}: {cluster!r} is not a list of {len(weeks)} counts, one for each week; "
                "download the file again."
            )
        if cluster != _WEEK:
            for week, count in zip(weeks, counts, strict=True):
                yield week, cluster, _count(f"{place}, {cluster!r} in the week {week}", count)


def _week(place: str, value: Any, options: ReadOptions) -> date:
    try:
        return parse_date(str(value).strip(), options.date_order)
    except CellError as problem:
        raise UserError(f"{place}: the week {shorten(repr(value))} {problem}.") from None


def _count(place: str, value: Any) -> int:
    if isinstance(value, str) and re.fullmatch(r"[0-9]{1,13}", value):
        value = int(value)
    if type(value) not in (int, float) or not 0 <= value <= limits.MAX_COUNT or value != int(value):
        raise UserError(f"{place}: {shorten(repr(value))} is not a count; give a whole number from 0 up.")
    return int(value)


SOURCE = CoVariants(
    name="covariants",
    publisher="CoVariants (Emma Hodcroft), from sequences shared through GISAID",
    licence="AGPL-3.0; the counts may be used with credit",
    table=TABLE,
    addresses={
        _FILE_NAME: f"https://raw.githubusercontent.com/hodcroftlab/covariants/master/cluster_tables/{_FILE_NAME}"
    },
)
