"""The user's reports of each stream and of tests, stored as running totals.

``header`` says which column holds what, ``geography`` which region each place is, ``file`` gives each file's
counts, and ``joining`` makes one total of them. ``weekly`` keeps shares of visits and earlier releases.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import pandas as pd

from flows.errors import UserError
from flows.reading import limits
from flows.reading.header import MissingColumns, fold
from flows.reading.options import ReadOptions
from flows.reading.table import peek_header
from flows.sources import regions
from flows.sources.base import USER, USERS_TERMS, RawTable, Reading, Source
from flows.sources.folder import base_name, data_files
from flows.sources.reports.file import ReportsFile
from flows.sources.reports.geography import geography_of, total_of_the_rest
from flows.sources.reports.header import ReportsHeader, ReportsRow
from flows.sources.reports.joining import Disagreement, once_each, running_totals
from flows.sources.reports.periods import with_first_periods
from flows.sources.reports.publishers import Publisher
from flows.sources.reports.series import Series
from flows.sources.reports.weekly import VISITS, weeks_of
from models_py.streams import MEASURES

# Where one of these is not null, its total's rise covers only so many days, and those before are unknown.
SPANS = tuple(f"{each}_days" for each in MEASURES)
TABLE = RawTable(
    "reports",
    {
        "region": "varchar",
        "report_date": "date",
        **{f"cumulative_{each}": "bigint" for each in MEASURES},
        **dict.fromkeys(SPANS, "integer"),
    },
)
# Shares of visits, and the counts of files with releases as each release left them. ``as_of`` may be null.
WEEKS = RawTable(
    "report_weeks",
    {"region": "varchar", "stream": "varchar", "week_ending": "date", "as_of": "date", "value": "double"},
)


@dataclass(frozen=True)
class Reports(Reading):
    """The rows of all the files together.

    Parameters
    ----------
    files
        The number of rows, and any known publisher, of each file that was used.
    regions
        Rows for ``raw.regions``, if the files name other places than listed regions or US states.
    origins
        Each column's file and measure, and each count's ``region``, ``date`` and ``line``.
    weeks
        Rows for ``raw.report_weeks``, if there are any.
    """

    files: dict[Path, tuple[int, Publisher | None]] = field(default_factory=dict)
    regions: pd.DataFrame | None = None
    origins: tuple[tuple[Path, str, pd.DataFrame], ...] = ()
    weeks: pd.DataFrame | None = None

    def place_of(self, region: str, measure: str, date: pd.Timestamp) -> str | None:
        """The line that gave a count, with its file's name if there are several."""
        for path, its_measure, rows in self.origins:
            lines = rows.loc[(rows["region"] == region) & (rows["date"] == date), "line"]
            if its_measure == measure and len(lines):
                return f"line {lines.iloc[0]}" + (f" of {path.name}" if len(self.files) > 1 else "")
        return None


class ReportsSource(Source):
    """Every table in its folder is a part of the reports."""

    @property
    def tables(self) -> tuple[RawTable, ...]:
        return TABLE, WEEKS

    def find(self, folder: Path) -> list[Path]:
        return [path for path in data_files(folder) if base_name(path.name) not in self.unread_names]

    def read(self, path: Path, options: ReadOptions) -> Reports:
        """As `undercount check` shows them, with any weekly shares of visits beside the totals."""
        reading = read_together(self.files_at(path), options)
        if reading.weeks is None or (visits := reading.weeks[reading.weeks["stream"] == VISITS]).empty:
            return reading
        visits = visits.drop_duplicates(["region", "week_ending"], keep="last")
        visits = visits.rename(columns={"week_ending": "report_date", "value": "visit_share"})
        return replace(
            reading, rows=reading.rows.merge(visits.drop(columns=["stream", "as_of"]), how="outer")
        )


def read_together(paths: Sequence[Path], options: ReadOptions) -> Reports:
    """Join files of some regions, dates or measures. One that contradicts ``reports.csv`` is left out."""
    main = _main_among(paths)
    notes: list[str] = []
    files = _open(paths, main, options, notes)
    while True:
        try:
            return _joined(files, options, notes)
        except Disagreement as error:
            rivals = set(error.paths) - main
            if len(rivals) != 1 or not main & set(error.paths):
                raise
            notes.append(f"Left out {rivals.copy().pop()}, which disagrees with the main file. {error}")
            files = [file for file in files if file.table.path not in rivals]


def names_own_regions(paths: Sequence[Path], options: ReadOptions) -> bool:
    """Whether the files are about other places than US states."""
    if options.populations:
        return True
    with suppress(UserError):
        row = peek_header(paths[0], [ReportsHeader.of(options)])
        if isinstance(row, ReportsRow) and row.publisher:
            return True
    return _reads_as_own_regions(tuple((path, _changed_at(path)) for path in paths), options)


def _changed_at(path: Path) -> int:
    return path.stat().st_mtime_ns if path.exists() else 0


@lru_cache(maxsize=1)
def _reads_as_own_regions(files: tuple[tuple[Path, int], ...], options: ReadOptions) -> bool:
    """A refresh asks several times before it loads anything, and the answer takes the whole of each file."""
    paths = [path for path, _ in files]
    return geography_of(_open(paths, _main_among(paths), options, []), options).own is not None


def _main_among(paths: Sequence[Path]) -> set[Path]:
    return {path for path in paths if base_name(path.name) == "reports"}


def _open(
    paths: Sequence[Path], main: set[Path], options: ReadOptions, notes: list[str]
) -> list[ReportsFile]:
    """Read each file. One that is no table of reports is left out with a note, unless all are."""
    files, refusals, labels = [], [], set()
    for path in sorted(paths, key=lambda path: path not in main):
        try:
            files.append(ReportsFile.read(path, options))
            labels |= set(files[-1].header.labels)
        except MissingColumns as error:
            labels |= set(error.row.labels if error.row else ())
            refusals.append((path, error))
        except UserError as error:
            if path in main or not main:
                raise
            refusals.append((path, MissingColumns(str(error))))
    for header in ReportsHeader.of(options).named_headers():
        if fold(header) not in set(map(fold, labels)):
            own = files[0].header if files else refusals[0][1].row
            raise UserError(
                f"{paths[0]} has no column {header!r}, which --column (the setting columns) names; "
                f"its columns are {', '.join(filter(None, own.labels[:80] if own else ()))}."
            )
    for path, refusal in refusals:
        if not files or path in main:
            raise refusal
        notes.append(f"Left out {path}, which could not be read as reports. {refusal}")
    if known := [file for file in files if len(file.table.cells)]:
        return known
    first = min(file.released.min() for file in files if file.released is not None)
    raise UserError(
        f"--as-of {options.as_of} is before the first release of {paths[0]}, of {first:%Y-%m-%d}. "
        "Give that day or later."
    )


def _joined(files: list[ReportsFile], options: ReadOptions, notes: list[str]) -> Reports:
    notes = [*notes, *(note for file in files for note in file.table.notes)]
    files = [replace(file, table=replace(file.table, notes=notes)) for file in files]
    first = files[0].table
    geography = geography_of(files, options)
    codes = sorted({code for kept in geography.codes for code in kept.values()})
    numbers = {code: number for number, code in enumerate(codes)}

    keys, counts = [], []
    for file, kept in zip(files, geography.codes, strict=True):
        if kept:
            its_keys, its_counts = file.counts(
                {place: numbers[kept[place]] for place in kept}, len(files) == 1
            )
            counts += [(column, rows) for column, rows in its_counts if len(rows)]
            # A publisher's row without counts is there for its other columns.
            keys += [] if file.header.publisher else [its_keys]
    if not counts:
        raise UserError(f"{first.path} has no counts, only blank cells; save it again with its values.")
    dated = [its.head(0) if column.meaning.measure == VISITS else its for column, its in counts]
    rows = pd.concat(its[["region", "date"]] for its in (*keys, *dated)).drop_duplicates()
    _require_size(first.path, rows)
    first_dates = rows.groupby("region")["date"].min()
    weeks: list[pd.DataFrame] = []
    origins = []
    for measure in (*MEASURES, VISITS):
        if not (own := [each for each in counts if each[0].meaning.measure == measure]):
            continue
        every = Series.of(own, codes)
        newest = every.newest()
        origins += _origins(newest)
        if measure == VISITS:
            kept_rows = once_each(newest).rows
        else:
            kept_rows = running_totals(newest, first_dates)
            totals = kept_rows.rename(columns={"total": measure, "days": f"{measure}_days"})
            rows = rows.merge(totals[["region", "date", measure, f"{measure}_days"]], how="left")
        weeks += weeks_of(every, kept_rows)
    rows = rows.reindex(columns=["region", "date", *MEASURES, *SPANS]).sort_values(
        ["region", "date"], ignore_index=True
    )
    rows["region"] = rows["region"].map(dict(enumerate(codes)))

    own_regions = None
    if geography.own is not None:
        own_regions = regions.TABLE.conform(_with_parent(files[0], geography.own, rows))
        regions.note_populations(first, own_regions[own_regions["region"].isin(codes)])
    rows = with_first_periods(first, rows, MEASURES).set_axis(list(TABLE.columns), axis="columns")
    used = {file.table.path: (len(file.table.cells), file.header.publisher) for file in files}
    said = _once_each(notes, list(used))
    return Reports(
        TABLE,
        TABLE.conform(rows),
        said,
        files=used,
        regions=own_regions,
        origins=tuple(origins),
        weeks=WEEKS.conform(pd.concat(weeks)) if weeks else None,
    )


def _origins(series: Series) -> list[tuple[Path, str, pd.DataFrame]]:
    rows = series.rows.assign(
        region=pd.Categorical.from_codes(series.rows["region"], pd.Index(series.regions))
    )
    return [
        (
            column.table.path,
            column.meaning.measure,
            rows.loc[rows["column"] == at, ["region", "date", "line"]],
        )
        for at, column in enumerate(series.columns)
    ]


def _with_parent(file: ReportsFile, own: pd.DataFrame, rows: pd.DataFrame) -> pd.DataFrame:
    if file.header.publisher or rows.empty:
        return own
    totals = rows.pivot(index="date", columns="region", values=rows[list(MEASURES)].count().idxmax())
    if not (parent := total_of_the_rest(totals, own.set_index("region")["population"].astype(float))):
        return own
    file.table.note(f"{parent} is the sum of the other regions, so it is taken as their parent.")
    nested = own.assign(parent=pd.Series(parent, own.index).where(own["region"] != parent))
    return regions.with_countries(file.table, nested)


def _require_size(path: Path, rows: pd.DataFrame) -> None:
    dates = rows.groupby("region")["date"]
    if (days := ((dates.max() - dates.min()).dt.days + 1).sum()) > limits.MAX_REGION_DAYS:
        raise UserError(
            f"{path} spans {days:,} days over all its regions, and the limit is "
            f"{limits.MAX_REGION_DAYS:,}; remove some regions or dates."
        )


def _once_each(notes: list[str], paths: list[Path]) -> tuple[str, ...]:
    """Say a thing once, however many files it is true of."""
    prefixes = {f"{path}: " for path in paths}
    alike: dict[str, list[str]] = {}
    for note in dict.fromkeys(notes):
        prefix = next((each for each in prefixes if note.startswith(each)), "")
        alike.setdefault(note.removeprefix(prefix), []).append(note)
    return tuple(
        its[0] + (f" Likewise {len(its) - 1} more file(s)." if its[1:] else "") for its in alike.values()
    )


SOURCE = ReportsSource(
    name="reports",
    publisher=USER,
    licence=USERS_TERMS,
    table=TABLE,
    unread_names=("readme", "license", "licence", "time_series_covid19_recovered_global"),
    is_us_only=False,
)
