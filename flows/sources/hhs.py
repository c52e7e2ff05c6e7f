"""Daily hospital admissions with confirmed COVID-19, in the Forecast Hub's form or COVIDcast's."""

import pandas as pd

from flows.reading.header import Header
from flows.reading.table import Table
from flows.sources.base import FileKind, Source
from flows.sources.covidcast import require_signal
from flows.sources.state_counts import StateCounts

COUNTS = StateCounts(
    "hhs_admissions",
    {"region": "location", "date": "date", "admissions": "value"},
    "daily",
    allow_nation=True,
)
HEADER = Header(
    required=("location", "date", "value"),
    optional=("signal", "geo_type"),
    aliases={
        "location": ("geo_value", "region", "location_name"),
        "date": ("time_value",),
        "value": ("admissions",),
    },
)


def parse(table: Table) -> pd.DataFrame:
    require_signal(table, "confirmed_admissions_covid_1d")
    rows = COUNTS.parse(table)
    if (is_negative := rows["admissions"].fillna(0) < 0).any():
        table.note(
            f"{is_negative.sum()} negative count(s), the first on line {is_negative.idxmax()}, "
            "will be taken as unknown."
        )
    return rows


SOURCE = Source(
    name="hhs",
    publisher="US Department of Health and Human Services, through the COVID-19 Forecast Hub",
    licence="US federal data",
    kinds=(FileKind(COUNTS.table, HEADER, parse),),
    addresses={
        "truth-Incident Hospitalizations.csv": (
            "https://media.githubusercontent.com/media/reichlab/covid19-forecast-hub/master/"
            "data-truth/truth-Incident%20Hospitalizations.csv"
        )
    },
)
