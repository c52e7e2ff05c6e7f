"""The US Census Bureau's county populations, in five-year bands of age."""

import pandas as pd

from flows.reading.checks import drop_repeats
from flows.reading.header import Header
from flows.reading.numbers import parse_counts
from flows.reading.table import Table
from flows.sources.base import RawTable

FILE_NAME = "CC-EST2020-AGESEX-ALL.csv"
AGES = RawTable("census_county_ages", {"fips": "varchar", "age": "integer", "population": "bigint"})

_BANDS = {f"AGE{age}{age + 4}_TOT": age for age in range(0, 85, 5)} | {"AGE85PLUS_TOT": 85}
HEADER = Header(required=("STATE", "COUNTY", *_BANDS), optional=("YEAR",))
# YEAR is a code. In the release for 2010 to 2020, this one is July 2019, the date of JHU's populations.
_JULY_2019 = 12


def parse(table: Table) -> pd.DataFrame:
    """One row for each county and band, under the band's first age."""
    table = _one_year(table)
    # X marks a county that did not exist on the date.
    table = table.narrowed(
        table.cells["AGE04_TOT"].str.upper() != "X", "has X for every county; download it again"
    )
    state, county = (parse_counts(table, name, required=True) for name in ("STATE", "COUNTY"))
    table.refuse(state > 99, "STATE", "is not a state's FIPS code; give two digits, like 39")
    table.refuse(
        county > 999, "COUNTY", "is not a county's code within its state; give three digits, like 049"
    )
    bands = {age: parse_counts(table, name, required=True) for name, age in _BANDS.items()}
    wide = pd.DataFrame(bands).assign(fips=(1000 * state + county).astype(str).str.zfill(5))
    return drop_repeats(table, wide, key=("fips",)).melt("fips", var_name="age", value_name="population")


def _one_year(table: Table) -> Table:
    """July 2019, or else the first year: later releases begin in 2020."""
    if not any(table.distinct("YEAR")):
        return table
    years = parse_counts(table, "YEAR", required=True)
    return table.where(years == (_JULY_2019 if (years == _JULY_2019).any() else years.min()))
