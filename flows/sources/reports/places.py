"""The places that one file names."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from flows.reading.numbers import parse_counts
from flows.reading.own_regions import is_named_as_total, loose, tidy
from flows.reading.table import Table

_GROUP = re.compile(
    r"(africa|asia|europe|oceania|(north|south) america|european union( \(\d+\))?|eu/eea"
    r"|.* income( countries)?|.*-income countries|.* excl\. .*|.*\(total\)"
    r"|owid_(wrl|afr|asi|eur|eun|nam|sam|oce|hic|lic|lmc|umc))"
)


@dataclass(frozen=True, eq=False)
class Place:
    """A place as a file names it, and the lines of its rows.

    Parameters
    ----------
    spellings
        What a table of regions might call it, the surest first.
    is_sum
        Whether its rows are parts to be added up.
    is_part
        Whether it is also counted in another place, and so is kept only if asked for.
    country
        That in which the file says it lies.
    """

    code: str
    name: str
    lines: np.ndarray = field(repr=False)
    spellings: tuple[str, ...]
    is_sum: bool = False
    is_part: bool = False
    country: str = ""


def places_in(table: Table, is_publishers: bool) -> list[Place]:
    cells = table.cells
    if "region" not in cells:
        only = table.options.only_region
        assert only
        table.note(f"no column names a region, so every row is taken to be about {only}.")
        return [Place(only, only, cells.index.to_numpy(), (only,))]
    if "province" in cells:
        return _countries_and_provinces(table)

    texts = cells[[name for name in ("region", "other_code", "name") if name in cells]]
    numbers = texts.groupby(list(texts), sort=False).ngroup()
    distinct = texts[~numbers.duplicated()].map(tidy)
    if is_publishers and "name" in distinct:
        distinct = _with_every_code(distinct)
    table.refuse(distinct["region"] == "", "region", "is blank; fill it in or remove the row")
    # Spellings that differ only in case are one place, unless the table of regions tells them apart.
    listed = {region.code for region in table.options.regions}
    keys = distinct["region"].map(lambda code: code if code in listed else " " + loose(code))
    lines = cells.index.groupby(keys.to_numpy()[numbers.to_numpy()])
    places, at = [], table.header_row.positions
    is_within = not is_publishers and at.get("country", at["region"]) != at["region"]
    for key, rows in distinct.groupby(keys, sort=False):
        code = _best_spelling(rows["region"])
        name = max(rows["name"]) if "name" in rows else ""
        spellings = tuple(dict.fromkeys(filter(None, (code, *rows.to_numpy().ravel()))))
        country = max(set(cells.loc[lines[key], "country"])) if is_within else ""
        places.append(Place(code, name or code, lines[key].to_numpy(), spellings, country=country))
    return places


def _best_spelling(texts: Iterable[str]) -> str:
    """Of one name's spellings, the plainest that has all its leading zeros."""

    def merit(text: str) -> tuple[object, ...]:
        is_plain = unicodedata.is_normalized("NFKC", text) and not text.endswith(".")
        return is_plain, len(text), text.istitle(), text.isupper(), text

    return max(texts, key=merit)


def _with_every_code(rows: pd.DataFrame) -> pd.DataFrame:
    """Publishers leave some places without a code, or give it only from some date on."""
    names = rows["name"].str.replace("_", " ")
    codes = rows["region"].where(rows["region"] != "")
    return rows.assign(region=codes.fillna(codes.groupby(names).transform("first")).fillna(names), name=names)


def _countries_and_provinces(table: Table) -> list[Place]:
    """JHU gives a country a row of its own beside its territories', or else only its provinces' rows."""
    rows = table.cells[["region", "province"]].map(lambda text: tidy(text).rstrip("*"))
    table.refuse(rows["region"] == "", "region", "is blank; fill it in or remove the row")
    rows["region"] = rows["region"].groupby(rows["region"].map(loose)).transform(_best_spelling)
    places = []
    for country, provinces in rows.groupby("region", sort=False)["province"]:
        country = str(country)
        is_own = provinces.isin(["", country])
        is_sum = not is_own.any()
        if is_sum:
            table.refuse(provinces.duplicated(), "province", "is listed twice; keep one row")
        places.append(
            Place(country, country, provinces.index[is_own | is_sum].to_numpy(), (country,), is_sum)
        )
        for name, lines in provinces.index[~is_own].groupby(provinces[~is_own]).items():
            full = f"{name}, {country}"
            code = full if name in set(rows["region"]) else str(name)
            places.append(Place(code, code, lines.to_numpy(), (full, code), False, is_sum, country * is_sum))
    return places


def totals_among(places: list[Place]) -> list[Place]:
    """Those named as sums of others. Continents are kept in a file that has nothing smaller."""
    wholes = [place for place in places if is_named_as_total(place.name)]
    groups = [place for place in places if _GROUP.fullmatch(place.name.casefold())]
    return next((found for found in (wholes + groups, wholes) if len(found) < len(places)), [])


def populations_in(table: Table, places: list[Place]) -> dict[Place, int]:
    """Where a place's population changes over the years, its middle value."""
    if "population" not in table.cells or not places:
        return {}
    lines = np.concatenate([place.lines for place in places])
    people = parse_counts(table.where(table.cells.index.to_series().isin(lines)), "population")
    people = people[people > 0].astype(float)
    middles = {place: people.reindex(place.lines).median() for place in places}
    return {place: round(middle) for place, middle in middles.items() if middle > 0}


def shares_over_65_in(table: Table, places: list[Place]) -> dict[Place, float]:
    """A percentage has no thousands, so either mark is its decimal one. It is never worth a refusal."""
    if "percent_over_65" not in table.cells:
        return {}
    percent = pd.to_numeric(table.cells["percent_over_65"].str.replace(",", "."), errors="coerce")
    percent = percent.where(percent.between(0, 100, inclusive="neither")).astype(float)
    known = {place: percent[place.lines].dropna() for place in places}
    return {place: values.median() / 100 for place, values in known.items() if len(values)}
