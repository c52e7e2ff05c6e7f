"""Regions by postal code, name or FIPS code."""

import csv
import difflib
import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files

import pandas as pd

from flows.reading.header import fold
from flows.reading.table import CellError, Table

NATION = "US"

_OTHER_NAMES = {
    "US": ("USA", "United States of America"),
    "DC": ("Washington DC",),
    "NY": ("New York State",),
    "WA": ("Washington State",),
    "VI": ("US Virgin Islands", "United States Virgin Islands"),
    "MP": ("Commonwealth of the Northern Mariana Islands",),
}


@cache
def us_spellings() -> Mapping[str, str]:
    """Every accepted spelling of a US region, folded, with its postal code."""
    seed = files("dbt_project").joinpath("seeds", "us_regions.csv").read_text(encoding="utf-8")
    spellings = {}
    for row in csv.DictReader(seed.splitlines()):
        code = row["region"]
        for spelling in (code, f"US-{code}", row["name"], row["fips"], *_OTHER_NAMES.get(code, ())):
            spellings[fold(spelling)] = code
    return spellings


def us_region(text: str) -> str | None:
    """The postal code that ``text`` names, if it names a US region."""
    # Spreadsheets drop a FIPS code's leading zero, and data frames add a decimal.
    if fips := re.fullmatch(r"(\d\d?)([.,]0+)?", text):
        return us_spellings().get(fips[1].zfill(2))
    return None if re.search(r"\d", text) else us_spellings().get(fold(text))


def parse_us_regions(table: Table, name: str, *, allow_nation: bool = False, hint: str = "") -> pd.Series:
    """Postal codes. The nation is refused unless allowed, because beside states it would be counted twice."""

    def parse(text: str) -> str:
        region = us_region(text)
        if region is None:
            raise CellError(
                f"is not a US state or territory{_suggestion(text)}; "
                f"give a postal code, name or FIPS code, or remove the row{hint}"
            )
        if region == NATION and not allow_nation:
            raise CellError("is the nation, but this table holds states and territories; remove its rows")
        return region

    return table.convert(name, parse, "string", required=True)


def _suggestion(text: str) -> str:
    close = difflib.get_close_matches(fold(text), us_spellings(), n=1, cutoff=0.82)
    return f" (did you mean {us_spellings()[close[0]]}?)" if close else ""
