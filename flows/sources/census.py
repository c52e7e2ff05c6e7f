"""The US Census Bureau's July 1 populations, in total and by age. Each vintage revises earlier years."""

import re

import pandas as pd

from flows.errors import UserError
from flows.reading.checks import drop_repeats
from flows.reading.header import ColumnFamily, Header, HeaderRow, fold
from flows.reading.numbers import parse_counts
from flows.reading.regions import parse_us_regions
from flows.reading.table import Table
from flows.sources import census_counties
from flows.sources.base import FileKind, RawTable, Source

FIRST_YEAR = 2019
# The other summary levels are groups of states.
_NATION_AND_STATE_LEVELS = (10, 40)
_DATASETS = "https://www2.census.gov/programs-surveys/popest/datasets"
_TABLES = "https://www2.census.gov/programs-surveys/popest/tables"
OPEN_AGE = 85
_ALL_AGES = 999
_BOTH_SEXES = 0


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
    table = table.narrowed(
        parse_counts(table, "SUMLEV", required=True).isin(_NATION_AND_STATE_LEVELS),
        "has no row with SUMLEV 040 or 010; use the file of state totals",
    )

    wide = pd.DataFrame({"region": parse_us_regions(table, "NAME", allow_nation=True)})
    for label in table.header_row.family:
        population = parse_counts(table, label, required=True)
        table.refuse(population == 0, label, "is no population; correct it or remove the row")
        wide[_estimate_year(label)] = population
    rows = drop_repeats(table, wide, key=("region",)).melt("region", var_name="year", value_name="population")
    return rows.assign(vintage=int(vintage(table.header_row)))


def _civilian_year(label: str) -> int | None:
    parts = re.fullmatch(r"popest(\d{4})civ", fold(label))
    return int(parts[1]) if parts and int(parts[1]) >= FIRST_YEAR else None


AGES = RawTable(
    "census_ages", {"region": "varchar", "age": "integer", "year": "integer", "population": "bigint"}
)
AGES_HEADER = Header(
    required=("NAME", "SEX", "AGE"),
    family=ColumnFamily(f"POPEST{FIRST_YEAR}_CIV or a later year", _civilian_year),
)


def parse_ages(table: Table) -> pd.DataFrame:
    """Civilians of both sexes by single year of age, in the file's first year from 2019."""
    table = table.narrowed(
        parse_counts(table, "SEX", required=True) == _BOTH_SEXES,
        "has no row with SEX 0, both sexes together; put those rows back",
    )

    label = min(table.header_row.family, key=lambda label: _civilian_year(label) or 0)
    ages = parse_counts(table, "AGE", required=True)
    table.refuse(
        (ages > OPEN_AGE) & (ages != _ALL_AGES),
        "AGE",
        f"is above {OPEN_AGE}, which stands for {OPEN_AGE} and over; add the older ages into that row",
    )
    regions = parse_us_regions(table, "NAME", allow_nation=True)
    rows = pd.DataFrame(
        {"region": regions, "age": ages, "population": parse_counts(table, label, required=True)}
    )
    rows = drop_repeats(table, rows, key=("region", "age"))
    for region, own in rows.groupby("region"):
        _require_whole_population(table, label, str(region), own)
    return rows[rows["age"] != _ALL_AGES].assign(year=_civilian_year(label))


def _require_whole_population(table: Table, label: str, region: str, rows: pd.DataFrame) -> None:
    if absent := sorted(set(range(OPEN_AGE + 1)) - set(rows["age"])):
        raise UserError(
            f"{table.path} has no row for {region} with SEX 0 and AGE {absent[0]}; "
            f"give every age from 0 to {OPEN_AGE}, or download the file again."
        )
    is_total = rows["age"] == _ALL_AGES
    people = rows["population"][~is_total].sum()
    if people == 0:
        raise UserError(f"{table.path}: {label} is 0 at every age for {region}; correct or remove its rows.")
    table.refuse(
        is_total & (rows["population"] != people),
        label,
        f"is not the sum of the ages of {region}, which is {people}; correct them or remove this total",
    )


SOURCE = Source(
    name="census",
    publisher="US Census Bureau",
    licence="Public domain",
    kinds=(
        FileKind(POPULATION, POPULATION_HEADER, parse_population, part=vintage),
        FileKind(AGES, AGES_HEADER, parse_ages),
        FileKind(census_counties.AGES, census_counties.HEADER, census_counties.parse),
    ),
    addresses={
        "nst-est2019-alldata.csv": f"{_DATASETS}/2010-2019/national/totals/nst-est2019-alldata.csv",
        "NST-EST2022-ALLDATA.csv": f"{_DATASETS}/2020-2022/state/totals/NST-EST2022-ALLDATA.csv",
        "sc-est2019-agesex-civ.csv": f"{_TABLES}/2010-2019/state/asrh/sc-est2019-agesex-civ.csv",
        census_counties.FILE_NAME: f"{_DATASETS}/2010-2020/counties/asrh/{census_counties.FILE_NAME}",
    },
)
