"""Line lists, CDC's or the user's own, kept only as counts of patients by region and dates.

DuckDB counts the rows by their text. The few different texts are then parsed like any other file's cells.
"""

import re
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import duckdb
import pandas as pd

from flows.errors import UserError
from flows.reading.checks import note_unread_columns
from flows.reading.header import fold
from flows.reading.options import ReadOptions
from flows.reading.table import Table
from flows.sources.base import RawTable, Reading, Source
from flows.sources.folder import contents_of
from flows.sources.line_lists.header import DATES, headers_of, named_headers
from flows.sources.line_lists.meanings import Texts, counts_of, dates_of, regions_of
from flows.sources.line_lists.texts import count_texts
from undercount._answers.warehouse import NO_DOWNLOADS

_PRINTED = RawTable(
    "line_lists", {"region": "varchar", **dict.fromkeys(DATES, "date"), "patient_count": "bigint"}
)
TABLE = RawTable(_PRINTED.name, _PRINTED.columns | {"has_impossible_date": "boolean"})

# Slips of typing are rare. More of them than this mean that the column is being misread.
_IMPOSSIBLE_SHARE = 0.05
_IMPOSSIBLE_ROWS = 2
_DATE_JOINS = " ".join(
    f"inner join line_list_dates as {name}s on {name}s.name = '{name}' and {name}s.text = {name}"
    for name in DATES
)
_IS_IMPOSSIBLE = " or ".join(f"{name}s.is_impossible" for name in DATES)
# What comes with a download, or what programs leave beside the parts that they write.
_NOT_A_PART = re.compile(
    r"^([._~]|readme|licen[cs]e|thumbs\.db|desktop\.ini)|\.(md|pdf|docx?)$", re.IGNORECASE
)


class _LineLists(Source):
    """Too large to hold in memory, so a refresh calls `load` in place of `read`."""

    def find(self, folder: Path) -> list[Path]:
        """Every file in a folder and its subfolders, so that no part is silently left out."""
        kept = [path for path in contents_of(folder) if not _NOT_A_PART.search(path.name)]
        return [part for path in kept for part in (self.find(path) if path.is_dir() else [path])]

    def read(self, path: Path, options: ReadOptions) -> Reading:
        """Reduce one file, or a folder of parts, without a warehouse."""
        notes: list[str] = []
        columns = ", ".join(f"{name} {kind}" for name, kind in TABLE.columns.items())
        with tempfile.TemporaryDirectory() as spill:
            config = {**NO_DOWNLOADS, "memory_limit": "1GB", "temp_directory": spill}
            with duckdb.connect(config=config) as connection:  # type: ignore[arg-type]
                connection.execute("set enable_progress_bar = false; create schema raw")
                connection.execute(f"create table raw.line_lists ({columns})")
                load(connection, self.files_at(path), options, notes.append)
                # Rows with an impossible date are stored only to be counted, so a note stands for them here.
                rows = connection.execute("from raw.line_lists where not has_impossible_date").df()
        return Reading(_PRINTED, _PRINTED.conform(rows), tuple(notes))


def load(
    connection: duckdb.DuckDBPyConnection,
    paths: Sequence[Path],
    options: ReadOptions,
    note: Callable[[str], None],
) -> list[int]:
    """Fill ``raw.line_lists``, and return each file's number of patients."""
    connection.execute("create or replace temp table line_list_parts as from raw.line_lists limit 0")
    patients = [_add_part(connection, path, options, note) for path in paths]
    if paths and not any(patients):
        raise UserError(f"{paths[0]} has a header but no rows; download or save it again.")
    connection.execute(
        f"""
        drop table if exists line_list_texts;
        insert into raw.line_lists
        select region, {", ".join(DATES)}, sum(patient_count), has_impossible_date
        from line_list_parts group by all;
        drop table line_list_parts
        """
    )
    return patients


def _add_part(
    connection: duckdb.DuckDBPyConnection, path: Path, options: ReadOptions, note: Callable[[str], None]
) -> int:
    notes: list[str] = []
    header_row = count_texts(connection, path, headers_of(options), notes)
    for header in named_headers(options).values():
        if fold(header) not in map(fold, header_row.labels):
            raise UserError(f"{path} has no column {header!r}, which --column (the setting columns) names.")

    def store(name: str, texts: Texts, meanings: pd.DataFrame) -> None:
        connection.register("new_meanings", texts.written[["name", "text"]].astype("string").join(meanings))
        connection.execute(f"create or replace temp table line_list_{name} as from new_meanings")
        connection.unregister("new_meanings")

    file = Table(path, pd.DataFrame(), header_row, None, options, notes)
    regions = Texts.counted(connection, file, "region")
    if regions.cells.empty:
        return 0
    note_unread_columns(regions)
    store("regions", regions, regions_of(regions))
    # A row of totals may have anything in its other cells.
    connection.execute(
        "delete from line_list_texts where region in (select text from line_list_regions where is_total)"
    )
    counts, dates = Texts.counted(connection, file, "patient_count"), Texts.counted(connection, file, *DATES)
    store("counts", counts, counts_of(counts))
    store("dates", dates, meanings := dates_of(dates))
    _judge_impossible(connection, dates, meanings["is_impossible"])

    before = _patients_so_far(connection)
    connection.execute(
        f"""
        insert into line_list_parts
        select
            regions.value, {", ".join(f"{name}s.value" for name in DATES)}, counts.value * row_count,
            {_IS_IMPOSSIBLE}
        from line_list_texts
        inner join line_list_regions as regions on region = regions.text
        inner join line_list_counts as counts on patient_count = counts.text
        {_DATE_JOINS}
        where counts.value > 0;
        drop table line_list_regions; drop table line_list_counts; drop table line_list_dates
        """
    )
    for text in notes:
        note(text)
    return _patients_so_far(connection) - before


def _judge_impossible(connection: duckdb.DuckDBPyConnection, dates: Texts, is_impossible: pd.Series) -> None:
    """Note a few rows with an impossible date, and refuse many."""
    if not is_impossible.any():
        return
    query = (
        f"select sum(row_count) filter ({_IS_IMPOSSIBLE}), sum(row_count) from line_list_texts {_DATE_JOINS}"
    )
    [(wrong, rows)] = connection.execute(query).fetchall()
    first = int(is_impossible.idxmax())
    name = str(dates.written.at[first, "name"])
    if wrong > rows / 2 or wrong > max(_IMPOSSIBLE_ROWS, _IMPOSSIBLE_SHARE * rows):
        problem = f"is impossible, as a date is in {wrong:,} of {rows:,} rows, too many to drop"
        raise dates.error(first, name, f"{problem}; check their years, and write them like 2021-01-05")
    dates.notes.append(
        f"{dates.place(first, is_quick=True)}: dropped {wrong:,} of {rows:,} rows for an impossible date, "
        f"such as one in {dates.header_row.label(name)}."
    )


def _patients_so_far(connection: duckdb.DuckDBPyConnection) -> int:
    return connection.execute("select sum(patient_count) from line_list_parts").fetchall()[0][0] or 0


SOURCE = _LineLists(
    name="line_lists",
    publisher="CDC COVID-19 Case Surveillance, or the user's own records",
    licence="Public domain (public use data), or as the data use agreement says",
    # It has no address, as CDC's list has some 100 million rows.
    table=TABLE,
    is_us_only=False,
)
