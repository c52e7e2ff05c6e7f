"""Daily hospital admissions with confirmed COVID-19, in the Forecast Hub's form or COVIDcast's."""

import pandas as pd

from flows.reading.checks import drop_repeats, require_daily
from flows.reading.dates import parse_dates
from flows.reading.header import Header
from flows.reading.numbers import parse_counts
from flows.reading.regions import parse_us_regions
from flows.reading.table import Table
from flows.sources.base import FileKind, RawTable, Source
from flows.sources.covidcast import require_signal

TABLE = RawTable("hhs_admissions", {"region": "varchar", "date": "date", "admissions": "bigint"})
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
    rows = pd.DataFrame(
        {
            "region": parse_us_regions(table, "location", allow_nation=True),
            "date": parse_dates(table, "date"),
            "admissions": parse_counts(table, "value", signed=True),
        }
    )
    rows = drop_repeats(table, rows, key=("region", "date"))
    require_daily(table, "value", rows["admissions"], rows["region"], rows["date"])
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
    kinds=(FileKind(TABLE, HEADER, parse),),
    addresses={
        "truth-Incident Hospitalizations.csv": (
            "https://media.githubusercontent.com/media/reichlab/covid19-forecast-hub/master/"
            "data-truth/truth-Incident%20Hospitalizations.csv"
        )
    },
)
