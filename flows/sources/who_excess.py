"""The World Health Organization's estimates of excess deaths, by country and month of 2020 and 2021."""

import dataclasses
import io
import tempfile
import zipfile
import zlib
from pathlib import Path

import pandas as pd

from flows.errors import UserError
from flows.reading import content
from flows.reading.checks import drop_repeats
from flows.reading.header import Header
from flows.reading.numbers import parse_counts, parse_reals
from flows.reading.options import ReadOptions
from flows.reading.table import Table
from flows.reading.words import parse_choices
from flows.sources.base import FileKind, RawTable, Reading, Source
from flows.sources.who import parse_places

ARCHIVE, WORKBOOK = "2023-05-19_covid-19_gem.zip", "WHO_COVID_Excess_Deaths_EstimatesByCountry.xlsx"
TABLE = RawTable(
    "who_excess_deaths",
    {"region": "varchar", "year": "integer", "month": "integer"}
    | {"expected_deaths": "double", "excess_deaths": "double", "is_predicted": "boolean"},
)
HEADER = Header(required=("iso3", "year", "month", "type", "expected.mean", "excess.mean"))


def parse(table: Table) -> pd.DataFrame:
    rows = parse_places(table, "iso3", "iso3").assign(
        year=parse_counts(table, "year", required=True),
        month=parse_counts(table, "month", required=True),
        expected_deaths=parse_reals(table, "expected.mean"),
        excess_deaths=parse_reals(table, "excess.mean", signed=True),
        is_predicted=parse_choices(table, "type", {t: t for t in ("reported", "predicted")}) == "predicted",
    )
    table.refuse(~rows["year"].between(2020, 2049), "year", "is not of the pandemic; write it like 2020")
    table.refuse(~rows["month"].between(1, 12), "month", "is not a month; give its number, from 1 to 12")
    for column, header in (("expected_deaths", "expected.mean"), ("excess_deaths", "excess.mean")):
        table.refuse(rows[column].isna(), header, "is blank; fill it in or remove the row")
    return drop_repeats(table, rows, key=("region", "year", "month"))


class _Archived(Source):
    def read(self, path: Path, options: ReadOptions) -> Reading:
        """Read the publisher's archive, its workbook, or that workbook's sheet saved alone."""
        if (workbook := _workbook_in(path)) is None:
            return super().read(path, options)
        with tempfile.TemporaryDirectory(prefix="undercount-") as folder:
            unpacked, label = Path(folder) / WORKBOOK, f"{path} ({WORKBOOK})"
            unpacked.write_bytes(workbook)
            try:
                reading = super().read(unpacked, options)
            except UserError as error:
                raise UserError(str(error).replace(str(unpacked), label)) from None
        return dataclasses.replace(
            reading, notes=tuple(n.replace(str(unpacked), label) for n in reading.notes)
        )


def _workbook_in(path: Path) -> bytes | None:
    if not content.is_zip(data := content.all_bytes(path)):
        return None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            for member in archive.infolist():
                if Path(member.filename).name == WORKBOOK:
                    content.require_size(path, member.file_size)
                    return archive.read(member)
    except (zipfile.BadZipFile, zlib.error, RuntimeError):
        raise UserError(f"{path} is cut off, damaged or locked; download or save it again.") from None
    return None


SOURCE = _Archived(
    name="who_excess",
    publisher="World Health Organization",
    licence="CC BY-NC-SA 3.0 IGO: non-commercial use only",
    kinds=(FileKind(TABLE, HEADER, parse),),
    addresses={
        ARCHIVE: "https://cdn.who.int/media/docs/default-source/world-health-data-platform/"
        f"covid-19-excessmortality/{ARCHIVE}"
    },
    only_with="world",
)
