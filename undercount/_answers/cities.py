"""US cities and New York's boroughs, by the counties in which they lie.

``cities.csv`` has the cities of 200,000 people or more and the largest of each state, by GeoNames
(CC BY 4.0), with Birmingham and both Charlestons. A city's county is the one that holds most of its ZIP
codes in the package ``zipcodes`` 3.0.0. New York City and Kansas City have those of the seed
``county_areas``.
"""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class City:
    """``counties`` are FIPS codes. ``is_whole`` says that it has exactly their borders."""

    name: str
    state: str
    is_whole: bool
    counties: tuple[str, ...]
    other_names: tuple[str, ...]


@cache
def cities() -> list[City]:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        return [
            City(
                row["name"],
                row["state"],
                row["is_whole"] == "true",
                tuple(row["counties"].split("|")),
                tuple(filter(None, row["other_names"].split("|"))),
            )
            for row in csv.DictReader(file)
        ]


def city_of(counties: list[str]) -> City | None:
    """The city that is exactly these counties."""
    return _wholes().get(frozenset(counties))


@cache
def _wholes() -> dict[frozenset[str], City]:
    return {frozenset(city.counties): city for city in cities() if city.is_whole}
