"""The files that are known by their headers. Each amounts to a set of ``--column`` flags."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from flows.reading.header import fold

_OWN_TERMS = "The publisher's own terms"


@dataclass(frozen=True)
class Publisher:
    """A publisher of counts by country.

    Parameters
    ----------
    marks
        Headers that its file has all of.
    columns
        The headers that each column has had, where they are not the usual ones.
    """

    name: str
    licence: str
    marks: tuple[str, ...]
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    date_order: Literal["mdy", "dmy"] | None = None


_OWID = {
    "region": ("iso_code", "code", "location", "country"),
    "name": ("location", "country"),
    "percent_over_65": ("aged_65_older",),
}
_ecdc = partial(Publisher, "European Centre for Disease Prevention and Control", _OWN_TERMS)
_ECDC_PLACES = {
    "region": ("countryterritoryCode", "geoId"),
    "name": ("countriesAndTerritories",),
    "other_code": ("geoId",),
    "population": tuple(f"popData{year}" for year in range(2018, 2024)),
}
PUBLISHERS = (
    Publisher("Our World in Data", "CC BY 4.0", ("total_cases", "new_cases_per_million"), _OWID),
    Publisher("Our World in Data", "CC BY 4.0", ("location", "total_cases", "biweekly_cases"), _OWID),
    Publisher(
        "World Health Organization",
        _OWN_TERMS,
        ("Date_reported", "Country_code", "Country", "WHO_region"),
        {"region": ("Country_code",), "name": ("Country",)},
        "dmy",
    ),
    _ecdc(
        ("countriesAndTerritories", "year_week", "cases_weekly"),
        # Its dateRep is the Monday after the week.
        {**_ECDC_PLACES, "iso_week": ("year_week",)},
    ),
    _ecdc(
        ("countriesAndTerritories", "dateRep"),
        {**_ECDC_PLACES, "date": ("dateRep",), "new_cases": ("cases",), "new_deaths": ("deaths",)},
        "dmy",
    ),
    _ecdc(
        ("country", "indicator", "weekly_count", "year_week"),
        {"region": ("country_code", "country"), "name": ("country",), "iso_week": ("year_week",)},
    ),
    Publisher(
        "Johns Hopkins University Center for Systems Science and Engineering",
        "CC BY 4.0",
        ("Province/State", "Country/Region", "Lat", "Long"),
        {"region": ("Country/Region",), "province": ("Province/State",)},
        "mdy",
    ),
)


def publisher_of(folded_labels: Set[str]) -> Publisher | None:
    return next((each for each in PUBLISHERS if folded_labels >= set(map(fold, each.marks))), None)
