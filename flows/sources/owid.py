"""Our World in Data's running totals of people fully vaccinated, by state and for the United States."""

import pandas as pd

from flows.reading.header import Header, fold
from flows.reading.table import Table
from flows.sources.base import FileKind, Source
from flows.sources.state_counts import StateCounts

TOTAL = "people_fully_vaccinated"
COUNTS = StateCounts(
    "owid_vaccinations", {"region": "location", "date": "date", TOTAL: TOTAL}, "cumulative", allow_nation=True
)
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
    return COUNTS.parse(table.where(~table.cells["location"].isin(dropped)))


SOURCE = Source(
    name="owid",
    publisher="Our World in Data",
    licence="CC BY 4.0",
    kinds=(FileKind(COUNTS.table, HEADER, parse),),
    addresses={
        "us_state_vaccinations.csv": (
            "https://raw.githubusercontent.com/owid/covid-19-data/master/"
            "public/data/vaccinations/us_state_vaccinations.csv"
        )
    },
)
