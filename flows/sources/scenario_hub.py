"""Weekly deaths by date of death, and weekly hospital admissions, from the Scenario Modeling Hub."""

import pandas as pd

from flows.reading.checks import drop_repeats
from flows.reading.header import Header, fold
from flows.reading.numbers import parse_counts
from flows.reading.regions import parse_us_regions
from flows.reading.table import Table
from flows.reading.words import parse_choices
from flows.sources.base import FileKind, RawTable, Source
from flows.sources.state_counts import parse_week_endings

TABLE = RawTable(
    "scenario_hub_counts",
    {"region": "varchar", "measure": "varchar", "week_ending": "date", "count": "bigint"},
)
HEADER = Header(required=("location", "date", "observation", "age_group", "target"))

_ALL_AGES = "0-130"
_MEASURES = {"inc death": "deaths", "inc hosp": "admissions"}


def parse(table: Table) -> pd.DataFrame:
    table.refuse(table.cells["age_group"] == "", "age_group", "is blank; fill it in or remove the row")
    table = table.narrowed(
        table.cells["age_group"].map(fold) == fold(_ALL_AGES),
        f"has no row with age_group {_ALL_AGES}; keep the rows for all ages",
    )
    rows = pd.DataFrame(
        {
            "region": parse_us_regions(table, "location", allow_nation=True),
            "measure": parse_choices(table, "target", _MEASURES),
            "week_ending": parse_week_endings(table, "date"),
            "count": parse_counts(table, "observation"),
        }
    )
    return drop_repeats(table, rows, key=("region", "measure", "week_ending"))


SOURCE = Source(
    name="scenario_hub",
    publisher=(
        "US National Center for Health Statistics and National Healthcare Safety Network, "
        "through the COVID-19 Scenario Modeling Hub"
    ),
    licence="US federal data",
    kinds=(FileKind(TABLE, HEADER, parse),),
    addresses={
        "time-series.csv": (
            "https://raw.githubusercontent.com/midas-network/covid19-scenario-modeling-hub/main/"
            "target-data/time-series.csv"
        )
    },
)
