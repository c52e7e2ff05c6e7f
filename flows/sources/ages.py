"""The user's own populations by age, in single years or in bands."""

import re

import numpy as np
import pandas as pd

from flows.reading.checks import drop_repeats
from flows.reading.header import Header
from flows.reading.numbers import parse_counts
from flows.reading.own_regions import parse_regions
from flows.reading.table import CellError, Table
from flows.sources.base import FileKind, RawTable, users_source
from flows.sources.census import OPEN_AGE

TABLE = RawTable("ages", {"region": "varchar", "age": "integer", "population": "bigint"})
HEADER = Header(
    required=("region", "age", "population"), aliases={"region": ("state",), "age": ("age_group", "age_band")}
)
# Fatality triples with each decade, so a wider last band would hide most of what the method measures.
YOUNGEST_OPEN_AGE = 80
_OLDEST_AGE = 125
# Counts of different years differ by a few percent. More suggests thousands, one sex, or a total as a band.
_POPULATION_TOLERANCE = 0.2
_BAND = re.compile(r"(?P<first>\d{1,3})(?:\.0|\s*(?:[-\u2013]|to)\s*(?P<last>\d{1,3})|\s*(?:\+|and over))?")


def parse(table: Table) -> pd.DataFrame:
    rows = pd.DataFrame(
        {
            "region": parse_regions(table, "region"),
            "age": table.convert("age", lambda text: _band(text)[0], "Int64", required=True),
            "last_age": table.convert("age", lambda text: _band(text)[1], "Int64", required=True),
            "population": parse_counts(table, "population", required=True),
        }
    )
    rows = drop_repeats(table, rows, key=("region", "age")).sort_values(["region", "age"])
    _require_every_age(table, rows)
    _require_whole_population(table, rows)
    return pd.concat(_single_years(bands).assign(region=region) for region, bands in rows.groupby("region"))


def _band(text: str) -> tuple[int, int | None]:
    parts = _BAND.fullmatch(text.lower())
    if not parts or int(parts["first"]) > _OLDEST_AGE:
        raise CellError("is not an age; write a year or a band, like 7, 5-9 or 85+, and leave out totals")
    return int(parts["first"]), int(parts["last"]) if parts["last"] else None


def _require_every_age(table: Table, rows: pd.DataFrame) -> None:
    ages = rows.groupby("region")["age"]
    following = ages.shift(-1)
    is_first = ages.shift().isna()
    table.refuse(is_first & (rows["age"] > 0), "age", "is its region's youngest; give every age from 0")
    table.refuse(
        rows["last_age"] + 1 != following,
        "age",
        "does not end where the region's next band begins; give every age once",
    )
    table.refuse(
        following.isna() & (rows["age"] < YOUNGEST_OPEN_AGE),
        "age",
        f"is its region's oldest band, which must begin at {YOUNGEST_OPEN_AGE} or later; split it",
    )


def _require_whole_population(table: Table, rows: pd.DataFrame) -> None:
    listed = {region.code: region.population for region in table.options.regions}
    for region, people in rows.groupby("region")["population"]:
        total, expected = people.sum(), listed.get(str(region))
        if total == 0 or (expected and abs(total / expected - 1) > _POPULATION_TOLERANCE):
            against = f", but {expected:,} in the table of regions" if expected else ""
            problem = f"has {total:,} people over all ages{against}; give whole numbers of both sexes"
            raise table.error(int(people.index[0]), "region", problem)


def _single_years(bands: pd.DataFrame) -> pd.DataFrame:
    """Spread each band evenly over its years. The last age stands for itself and over."""
    starts, people = bands["age"].to_numpy(int), bands["population"].to_numpy(int)
    ages = np.arange(min(starts[-1], OPEN_AGE) + 1)
    younger = np.rint(np.interp(ages, starts, np.cumsum(people) - people)).astype(int)
    return pd.DataFrame({"age": ages, "population": np.diff(younger, append=people.sum())})


SOURCE = users_source(FileKind(TABLE, HEADER, parse))
