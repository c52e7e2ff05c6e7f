"""The weekly share of emergency visits that are for COVID-19, by county."""

import pandas as pd

from flows.reading.checks import drop_repeats
from flows.reading.header import Header, fold
from flows.reading.numbers import parse_counts, parse_reals
from flows.reading.regions import us_region
from flows.reading.table import Table
from flows.reading.words import parse_text
from flows.sources.base import FileKind, RawTable, Source
from flows.sources.hub_releases import HUB
from flows.sources.state_counts import parse_week_endings

TABLE = RawTable(
    "nssp_visits",
    {"state": "varchar", "fips": "varchar", "week_ending": "date", "area": "varchar", "percent": "double"},
)
HEADER = Header(required=("week_end", "county", "fips", "hsa_nci_id", "percent_visits_covid"))


def parse(table: Table) -> pd.DataFrame:
    is_county = table.convert("county", lambda text: fold(text) != "all", "bool", required=True)
    table = table.narrowed(is_county, "has only states, whose county is All; keep the counties' rows")
    codes = parse_counts(table, "fips", required=True)
    states = (codes // 1000).map({number: us_region(str(number)) for number in range(1, 100)})
    table.refuse(states.isna(), "fips", "is not a county's FIPS code; give five digits, like 39049")
    rows = pd.DataFrame(
        {
            "state": states,
            "fips": codes.astype("string").str.zfill(5),
            "week_ending": parse_week_endings(table, "week_end"),
            "area": parse_text(table, "hsa_nci_id").str.removesuffix(".0"),
            "percent": parse_reals(table, "percent_visits_covid"),
        }
    )
    table.refuse(rows["percent"] > 100, "percent_visits_covid", "is above 100; give a percentage")
    return drop_repeats(table, rows, key=("fips", "week_ending"))


SOURCE = Source(
    name="nssp",
    publisher="US National Syndromic Surveillance Program, through the CDC's COVID-19 Forecast Hub",
    licence="US federal data",
    kinds=(FileKind(TABLE, HEADER, parse),),
    addresses={"latest.parquet": f"{HUB}auxiliary-data/nssp-raw-data/latest.parquet"},
    only_with="counties",
)
