"""Johns Hopkins' daily cases by state, as exported from Delphi's COVIDcast."""

import pandas as pd

from flows.reading.header import Header
from flows.reading.table import Table
from flows.sources.base import FileKind, Source
from flows.sources.state_counts import StateCounts

COUNTS = StateCounts(
    "covidcast_cases", {"region": "geo_value", "report_date": "time_value", "new_cases": "value"}, "daily"
)
HEADER = Header(
    required=("geo_value", "time_value", "value"),
    optional=("signal", "geo_type"),
    # So that the output of `undercount check` can be edited and read back.
    aliases={"geo_value": ("region",), "time_value": ("report_date",), "value": ("new_cases",)},
)


def require_signal(table: Table, signal: str) -> None:
    """Every COVIDcast export has the same columns, so heed those that say what this one holds."""
    for name, allowed in (("signal", (signal,)), ("geo_type", ("state", "nation"))):
        is_other = ~table.cells[name].str.lower().isin(("", *allowed))
        table.refuse(is_other, name, f"is not what this source holds; export {signal} by state")


def parse(table: Table) -> pd.DataFrame:
    require_signal(table, "confirmed_incidence_num")
    return COUNTS.parse(table)


SOURCE = Source(
    name="covidcast",
    publisher="Johns Hopkins University CSSE, through the Delphi Group's COVIDcast",
    licence="CC BY 4.0",
    kinds=(FileKind(COUNTS.table, HEADER, parse),),
    other_names=("covidcast.csv",),
)
