"""Line lists, CDC's or the user's own, kept only as counts of patients by region and dates.

DuckDB counts the rows by their text. The few different texts are then parsed like any other file's cells.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import duckdb
import pandas as pd

from flows.errors import UserError
from flows.reading.dates import parse_dates
from flows.reading.header import HeaderRow
from flows.reading.numbers import parse_counts
from flows.reading.options import ReadOptions
from flows.reading.own_regions import RegionIndex, tidy
from flows.reading.regions import NATION, us_region
from flows.reading.table import Table
from flows.sources.base import RawTable, StreamedSource
from flows.sources.line_lists_texts import COLUMNS, DATES, count_texts, place_of

TABLE = RawTable(
    "line_lists", {"region": "varchar", **dict.fromkeys(DATES, "date"), "patient_count": "bigint"}
)

_MISSING = frozenset({"missing", "unknown", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "\\n"})
_PADDING = " \t\r\n\xa0\ufeff\u200b\u200e\u200f"
# What comes with a download, or what programs leave beside the parts that they write.
_NOT_A_PART = re.compile(
    r"^([._~]|readme|licen[cs]e|thumbs\.db|desktop\.ini)|\.(md|pdf|docx?)$", re.IGNORECASE
)


@dataclass(frozen=True)
class _Texts(Table):
    """The different texts of each column, side by side. Its errors give a cell's place, never its text."""

    as_written: pd.DataFrame

    def error(self, line: int, name: str, problem: str, *, text: str | None = None) -> UserError:
        place = place_of(self.path, name, str(self.as_written.at[line, name]))
        label = self.header_row.labels[self.header_row.positions[name]]
        return UserError(f"{place}: {label} {re.sub(r'^reads as .*?, ', 'is ', problem)}.")


def find_parts(folder: Path) -> list[Path]:
    """Every file in a folder and its subfolders, so that no part is silently left out."""
    try:
        paths = sorted(folder.iterdir()) if folder.is_dir() else []
    except OSError as error:
        raise UserError(f"{folder} cannot be read ({error.strerror}); check its permissions.") from None
    kept = [path for path in paths if not _NOT_A_PART.search(path.name)]
    return [part for path in kept for part in (find_parts(path) if path.is_dir() else [path])]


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
        select region, {", ".join(DATES)}, sum(patient_count) from line_list_parts group by all;
        drop table line_list_parts
        """
    )
    return patients


def _add_part(
    connection: duckdb.DuckDBPyConnection, path: Path, options: ReadOptions, note: Callable[[str], None]
) -> int:
    notes: list[str] = []
    texts = _distinct_texts(connection, path, count_texts(connection, path, notes), options, notes)
    if texts.cells.empty:
        return 0
    for name, values in _parse(texts).items():
        meanings = pd.DataFrame({"text": texts.as_written[name].astype("string"), "value": values})
        connection.register(f"{name}_meanings", meanings.dropna(subset="text"))
    joins = " ".join(f"inner join {name}_meanings on {name} = {name}_meanings.text" for name in COLUMNS)
    before = _patients_so_far(connection)
    connection.execute(
        f"""
        insert into line_list_parts
        select {", ".join(f"{name}_meanings.value" for name in COLUMNS)} * row_count
        from line_list_texts {joins}
        where patient_count_meanings.value > 0
        """
    )
    for name in COLUMNS:
        connection.unregister(f"{name}_meanings")
    for text in notes:
        note(text)
    return _patients_so_far(connection) - before


def _patients_so_far(connection: duckdb.DuckDBPyConnection) -> int:
    return connection.execute("select sum(patient_count) from line_list_parts").fetchall()[0][0] or 0


def _distinct_texts(
    connection: duckdb.DuckDBPyConnection,
    path: Path,
    header_row: HeaderRow,
    options: ReadOptions,
    notes: list[str],
) -> _Texts:
    query = "select distinct {0} from line_list_texts order by {0}"
    written = pd.DataFrame({name: connection.execute(query.format(name)).df()[name] for name in COLUMNS})
    cells = written.astype(object).fillna("").map(lambda text: text.strip(_PADDING))
    is_missing = cells.map(lambda text: text.lower() in _MISSING).astype(bool)
    is_missing["region"] &= ~cells["region"].isin([region.code for region in options.regions])
    cells = cells.mask(is_missing, "").astype(object)
    return _Texts(path, cells, header_row, None, options, notes, written)


def _regions(texts: _Texts) -> pd.Series:
    """A region that is not known stays as written, to be counted among the rows that are dropped."""
    own = RegionIndex.of(texts.options.regions)

    def code(text: str) -> str | None:
        matches = own.matches(text) if own.codes else [us_region(text) or text]
        return (matches[0] if len(matches) == 1 else text) or None

    return texts.cells["region"].map(tidy).map(code)


def _parse(texts: _Texts) -> dict[str, pd.Series]:
    regions = _regions(texts)
    counts = parse_counts(texts, "patient_count")
    if "patient_count" in texts.header_row.positions:
        is_blank = counts.isna() & texts.as_written["patient_count"].notna()
        texts.refuse(is_blank, "patient_count", "is blank; fill it in or remove the row")
    return {
        # A list that names no region at all, like CDC's public one, speaks for the nation.
        "region": (regions if regions.notna().any() else pd.Series(NATION, regions.index)).astype("string"),
        **{name: parse_dates(texts, name, required=False) for name in DATES},
        "patient_count": counts.fillna(1),
    }


SOURCE = StreamedSource(
    name="line_lists",
    publisher="CDC COVID-19 Case Surveillance, or the user's own records",
    licence="Public domain (public use data), or as the data use agreement says",
    kinds=(),
    table=TABLE,
    find_parts=find_parts,
    load=load,
    is_us_only=False,
)
