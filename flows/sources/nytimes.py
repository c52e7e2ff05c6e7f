"""The New York Times's running totals of deaths, in one file for the nation and one for the states."""

import pandas as pd

from flows.reading.header import Header
from flows.reading.table import Table
from flows.sources.base import FileKind, Source
from flows.sources.state_counts import StateCounts

COUNTS = StateCounts("nytimes_deaths", {"region": "state", "date": "date", "deaths": "deaths"}, "cumulative")
STATES = Header(
    required=("date", "state", "deaths"),
    optional=("county",),
    aliases={"state": ("region", "location", "fips")},
)
WHOLE_NATION = Header(required=("date", "deaths"))

_FOLDER = "https://raw.githubusercontent.com/nytimes/covid-19-data/master/"


def parse_states(table: Table) -> pd.DataFrame:
    table.refuse(table.cells["county"] != "", "county", "shows a file of counties; use us-states.csv")
    return COUNTS.parse(table)


SOURCE = Source(
    name="nytimes",
    publisher="The New York Times, from reports by state and local health agencies",
    licence="Non-commercial use, with credit",
    kinds=(
        FileKind(COUNTS.table, STATES, parse_states, part=lambda header_row: "states"),
        FileKind(COUNTS.table, WHOLE_NATION, COUNTS.parse, part=lambda header_row: "nation"),
    ),
    addresses={name: _FOLDER + name for name in ("us.csv", "us-states.csv")},
    unread_names=("us-counties.csv", "us-counties-recent.csv"),
)
