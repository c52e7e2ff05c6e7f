"""The commonest kind of publisher's file: counts, in a row for each US state and date."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from flows.reading.checks import drop_repeats, require_cumulative, require_daily
from flows.reading.dates import parse_dates
from flows.reading.numbers import parse_counts
from flows.reading.regions import NATION, parse_us_regions
from flows.reading.table import Table
from flows.sources.base import RawTable

_SATURDAY = 5


@dataclass(frozen=True)
class StateCounts:
    """How such a file fills the raw table ``name``. One with no column of states is about the nation.

    ``columns`` gives the header of each of the table's: ``region``, then the date, then the counts. A file is
    refused if its counts, other than those ``unchecked``, plainly have another ``form``.
    """

    name: str
    columns: dict[str, str]
    form: Literal["cumulative", "daily", "weekly"]
    allow_nation: bool = False
    unchecked: tuple[str, ...] = ()

    @property
    def table(self) -> RawTable:
        region, date, *counts = self.columns
        return RawTable(self.name, {region: "varchar", date: "date", **dict.fromkeys(counts, "bigint")})

    def parse(self, table: Table) -> pd.DataFrame:
        (_, state), (date, dated), *counts = self.columns.items()
        rows = pd.DataFrame({"region": NATION}, table.cells.index)
        if state in table.cells:
            rows["region"] = parse_us_regions(table, state, allow_nation=self.allow_nation)
        rows[date] = (parse_week_endings if self.form == "weekly" else parse_dates)(table, dated)
        for column, header in counts:
            rows[column] = parse_counts(table, header, signed=self.form == "daily")
        rows = drop_repeats(table, rows, key=("region", date))
        require = {"cumulative": require_cumulative, "daily": require_daily}.get(self.form)
        for column, header in counts:
            if require and column not in self.unchecked:
                require(table, header, rows[column], rows["region"], rows[date])
        return rows


def parse_week_endings(table: Table, name: str) -> pd.Series:
    """A daily file, or weeks that end on another day, would otherwise be taken for the hubs' weeks."""
    dates = parse_dates(table, name)
    table.refuse(
        dates.dt.day_of_week != _SATURDAY,
        name,
        "is not a Saturday; give one row for each week, dated on the Saturday that ends it",
    )
    return dates
