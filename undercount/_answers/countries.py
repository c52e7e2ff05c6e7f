"""Find a country of the seed ``countries`` from any of its names or codes."""

import csv
import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from undercount._search_path import ROOT

WORLD = "WORLD"
_SEED = ROOT / "dbt_project" / "seeds" / "countries.csv"
_SHORT = {"saint": "st", "democratic": "dem", "republic": "rep", "federated": "fed"}
_FILLERS = {"the", "of", "and"}
_EITHER = {"korea": ("KOR", "PRK"), "congo": ("COD", "COG")}


@dataclass(frozen=True)
class Country:
    """``region`` is its code in a warehouse: ``iso3``, but ``iso2`` for the US and its territories."""

    region: str
    iso3: str
    iso2: str
    name: str
    subregion: str
    income_group: str | None
    population: int | None
    other_names: tuple[str, ...]


def simplified(text: str) -> str:
    """Without case, accents or punctuation, so that "St. Mary's" and "saint marys" are alike."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = re.findall(r"[^\W_]+", re.sub("[.'\u2019]", "", bare))
    return " ".join("st" if word == "saint" else word for word in words).removeprefix("the ")


def _key(text: str) -> tuple[str, ...]:
    """A name's words in any order, as in "Korea, South", without a footnote's mark such as "[1]"."""
    words = simplified(re.sub(r"\[\d+\]", "", text)).split()
    return tuple(sorted(_SHORT.get(word, word) for word in words if word not in _FILLERS or len(words) == 1))


@cache
def countries() -> dict[str, Country]:
    """By ``region``."""
    with _SEED.open(encoding="utf-8", newline="") as file:
        return {
            row["region"]: Country(
                row["region"],
                row["iso3"],
                row["iso2"],
                row["name"],
                row["subregion"],
                row["income_group"] or None,
                int(row["population"]) if row["population"] else None,
                tuple(filter(None, row["other_names"].split("|"))),
            )
            for row in csv.DictReader(file)
        }


def _garbled(name: str) -> tuple[str, str]:
    """The two ways in which the WHO's files spoil a name's accents."""
    return re.sub("[^ -~]", "\ufffd", name), name.encode().decode("latin-1")


@cache
def _index() -> dict[tuple[str, ...], Country]:
    return {
        _key(spelling): country
        for country in countries().values()
        for spelling in (
            country.iso3,
            country.iso2,
            country.name,
            *_garbled(country.name),
            *country.other_names,
        )
    }


def find_country(text: str) -> Country | None:
    """The country of that name or ISO code. "Congo" is the Republic, as in the publishers' files."""
    return _index().get(_key(text))


def countries_meant(text: str) -> list[Country]:
    """As ``find_country``, for what a person typed, who may mean either Korea or either Congo."""
    if either := _EITHER.get(simplified(text)):
        return [countries()[region] for region in either]
    return [country] if (country := find_country(text)) else []
