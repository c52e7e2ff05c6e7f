"""The US Census Bureau's July 1 population estimates. Each vintage revises the years before it."""

import re

import pandas as pd

from flows.errors import UserError
from flows.reading.checks import drop_repeats
from flows.reading.header import ColumnFamily, Header, HeaderRow, fold
from flows.reading.numbers import parse_counts
from flows.reading.regions import parse_us_regions
from flows.reading.table import Table
from flows.sources.base import FileKind, RawTable, Source

FIRST_YEAR = 2019
# The other summary levels are groups of states.
_NATION_AND_STATE_LEVELS = (10, 40)
_DATASETS = "https://www2.census.gov/programs-surveys/popest/datasets"


def _estimate_year(label: str) -> int | None:
    parts = re.fullmatch(r"popestimate(\d{4})", fold(label))
    return int(parts[1]) if parts and int(parts[1]) >= FIRST_YEAR else None


POPULATION = RawTable(
    "census_population",
    {"region": "varchar", "vintage": "integer", "year": "integer", "population": "bigint"},
)
POPULATION_HEADER = Header(
    required=("SUMLEV", "NAME"),
    family=ColumnFamily(f"POPESTIMATE{FIRST_YEAR} or a later year", _estimate_year),
)


def vintage(header_row: HeaderRow) -> str:
    return str(max(filter(None, map(_estimate_year, header_row.family))))


def parse_population(table: Table) -> pd.DataFrame:
    table = table.where(parse_counts(table, "SUMLEV", required=True).isin(_NATION_AND_STATE_LEVELS))
    if table.cells.empty:
        raise UserError(f"{table.path} has no row with SUMLEV 040 or 010; use the file of state totals.")

    wide = pd.DataFrame({"region": parse_us_regions(table, "NAME", allow_nation=True)})
    for label in table.header_row.family:
        population = parse_counts(table, label, required=True)
        table.refuse(population == 0, label, "is no population; correct it or remove the row")
        wide[_estimate_year(label)] = population
    rows = drop_repeats(table, wide, key=("region",)).melt("region", var_name="year", value_name="population")
    return rows.assign(vintage=int(vintage(table.header_row)))


SOURCE = Source(
    name="census",
    publisher="US Census Bureau",
    licence="Public domain",
    kinds=(FileKind(POPULATION, POPULATION_HEADER, parse_population, part=vintage),),
    addresses={
        "nst-est2019-alldata.csv": f"{_DATASETS}/2010-2019/national/totals/nst-est2019-alldata.csv",
        "NST-EST2022-ALLDATA.csv": f"{_DATASETS}/2020-2022/state/totals/NST-EST2022-ALLDATA.csv",
    },
    unread_names=("sc-est2019-agesex-civ.csv",),
)
