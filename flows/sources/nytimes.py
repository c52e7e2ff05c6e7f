"""The New York Times's running totals of deaths, in one file for the nation and one for the states."""

import pandas as pd

from flows.reading.checks import drop_repeats, require_cumulative
from flows.reading.dates import parse_dates
from flows.reading.header import Header
from flows.reading.numbers import parse_counts
from flows.reading.regions import NATION, parse_us_regions
from flows.reading.table import Table
from flows.sources.base import FileKind, RawTable, Source

TABLE = RawTable("nytimes_deaths", {"region": "varchar", "date": "date", "deaths": "bigint"})
STATES = Header(
    required=("date", "state", "deaths"),
    optional=("county",),
    aliases={"state": ("region", "location", "fips")},
)
WHOLE_NATION = Header(required=("date", "deaths"))

_FOLDER = "https://raw.githubusercontent.com/nytimes/covid-19-data/master/"


def parse_states(table: Table) -> pd.DataFrame:
    table.refuse(table.cells["county"] != "", "county", "shows a file of counties; use us-states.csv")
    return _totals(table, parse_us_regions(table, "state"))


def parse_nation(table: Table) -> pd.DataFrame:
    return _totals(table, NATION)


def _totals(table: Table, region: pd.Series | str) -> pd.DataFrame:
    rows = pd.DataFrame(
        {"region": region, "date": parse_dates(table, "date"), "deaths": parse_counts(table, "deaths")}
    )
    rows = drop_repeats(table, rows, key=("region", "date"))
    require_cumulative(table, "deaths", rows["deaths"], rows["region"], rows["date"])
    return rows


SOURCE = Source(
    name="nytimes",
    publisher="The New York Times, from reports by state and local health agencies",
    licence="Non-commercial use, with credit",
    kinds=(
        FileKind(TABLE, STATES, parse_states, part=lambda header_row: "states"),
        FileKind(TABLE, WHOLE_NATION, parse_nation, part=lambda header_row: "nation"),
    ),
    addresses={name: _FOLDER + name for name in ("us.csv", "us-states.csv")},
    unread_names=("us-counties.csv", "us-counties-recent.csv"),
)
