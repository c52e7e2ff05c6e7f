"""The true course of a simulated epidemic, such as the demo's. It marks the warehouse as simulated."""

import pandas as pd

from flows.reading.checks import drop_repeats, require_cumulative
from flows.reading.dates import parse_dates
from flows.reading.header import Header
from flows.reading.numbers import parse_reals, parse_shares
from flows.reading.own_regions import parse_regions
from flows.reading.table import Table
from flows.sources.base import FileKind, RawTable, Source

TABLE = RawTable(
    "simulated_truth",
    {
        "region": "varchar",
        "date": "date",
        "infections": "double",
        "cumulative_infections": "double",
        "reproduction_number": "double",
        "ifr": "double",
    },
)
HEADER = Header(required=tuple(TABLE.columns))


def parse(table: Table) -> pd.DataFrame:
    rows = pd.DataFrame(
        {
            "region": parse_regions(table, "region", allow_nation=True),
            "date": parse_dates(table, "date"),
            "infections": parse_reals(table, "infections"),
            "cumulative_infections": parse_reals(table, "cumulative_infections"),
            "reproduction_number": parse_reals(table, "reproduction_number"),
            "ifr": parse_shares(table, "ifr"),
        }
    )
    rows = drop_repeats(table, rows, key=("region", "date"))
    name = "cumulative_infections"
    require_cumulative(table, name, rows[name], rows["region"], rows["date"])
    return rows


SOURCE = Source(
    name="simulated_truth",
    publisher="Simulated by undercount demo",
    licence="MIT",
    kinds=(FileKind(TABLE, HEADER, parse),),
    other_names=("truth.csv",),
    is_us_only=False,
)
