"""Our World in Data's running totals of people fully vaccinated, by state and for the United States."""

import pandas as pd

from flows.reading.checks import drop_repeats, require_cumulative
from flows.reading.dates import parse_dates
from flows.reading.header import Header, fold
from flows.reading.numbers import parse_counts
from flows.reading.regions import parse_us_regions
from flows.reading.table import Table
from flows.sources.base import FileKind, RawTable, Source

TOTAL = "people_fully_vaccinated"
TABLE = RawTable("owid_vaccinations", {"region": "varchar", "date": "date", TOTAL: "bigint"})
HEADER = Header(required=("location", "date", TOTAL), aliases={"location": ("region", "state")})

# Federal programmes, whose patients also live in some state, and the freely associated states.
_NOT_REGIONS = (
    "Bureau of Prisons",
    "Dept of Defense",
    "Indian Health Svc",
    "Long Term Care",
    "Veterans Health",
    "Federated States of Micronesia",
    "Marshall Islands",
    "Republic of Palau",
)


def parse(table: Table) -> pd.DataFrame:
    unwanted = {fold(name) for name in _NOT_REGIONS}
    dropped = [text for text in table.distinct("location") if fold(text) in unwanted]
    table = table.where(~table.cells["location"].isin(dropped))
    rows = pd.DataFrame(
        {
            "region": parse_us_regions(table, "location", allow_nation=True),
            "date": parse_dates(table, "date"),
            TOTAL: parse_counts(table, TOTAL),
        }
    )
    rows = drop_repeats(table, rows, key=("region", "date"))
    require_cumulative(table, TOTAL, rows[TOTAL], rows["region"], rows["date"])
    return rows


SOURCE = Source(
    name="owid",
    publisher="Our World in Data",
    licence="CC BY 4.0",
    kinds=(FileKind(TABLE, HEADER, parse),),
    addresses={
        "us_state_vaccinations.csv": (
            "https://raw.githubusercontent.com/owid/covid-19-data/master/"
            "public/data/vaccinations/us_state_vaccinations.csv"
        )
    },
)
