"""Which countries a user's places are, or lie in. A province may have a country's code, or even its name.

Places are taken for countries if their column is named like ``country`` or ``iso3``, if most have countries'
names, or if nearly all have countries' codes and there are two of three letters, nine of two, or matching
populations. So CA and IN are not countries by themselves, nor is Georgia among US states.
"""

import difflib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from flows.reading.header import fold
from flows.reading.options import OwnRegion
from flows.reading.own_regions import some
from flows.reading.regions import us_region
from flows.reading.table import CellError, Table
from undercount._answers.countries import Country, countries, find_country

_OF_COUNTRIES = re.compile(r"country|countries|^nation$|^iso(code)?(a|alpha)?[23]|^isocode$")
_OF_PROVINCES = re.compile(r"^state|province|county|district")
_NAMESAKES = ("Georgia", "Luxembourg", "Mexico", "Niger")
# Up to two in three of a country's provinces have some country's two letters, and one in ten its three.
# So many codes of each length, if nearly all are countries', are hardly chance.
_ENOUGH_CODES, _NEARLY_ALL = {2: 9, 3: 2}, 0.9
_POPULATION_TOLERANCE = 0.1


def country_named(text: str) -> Country:
    """Of a cell that is meant to hold a country. Raises `CellError`."""
    if country := find_country(text):
        return country
    names = {fold(name): it.name for it in countries().values() for name in (it.name, *it.other_names)}
    close = difflib.get_close_matches(fold(text), names, n=1, cutoff=0.7)
    hint = f" (did you mean {names[close[0]]}?)" if close else ""
    raise CellError(f"is not a country{hint}; give a name or ISO code, like United Kingdom or GBR")


def says_country(label: str) -> bool:
    return bool(_OF_COUNTRIES.search(fold(label)))


def other_spellings(text: str, label: str) -> tuple[str, ...]:
    """What another file might call a place that stands under this header."""
    country = find_country(text) if says_country(label) else None
    return (country.name, country.iso3, *country.other_names) if country else ()


def located(table: Table, places: Sequence[OwnRegion], label: str = "") -> list[OwnRegion]:
    """Places that stand side by side under this header, each with the ISO code of any country that it is in.

    One that is the whole country gains the name and population that it lacks.
    """
    stated = {text: _stated(table, text) for text in dict.fromkeys(place.country for place in places)}
    shared = Counter(stated[place.country] for place in places)
    free = [place for place in places if not place.country]
    found, done, taken = dict(zip(free, countries_among(free, label), strict=True)), [], []
    for place in places:
        country = stated[place.country] or found.get(place)
        done.append(replace(place, country=country.iso3 if country else ""))
        if country and (place in found or (shared[country] == 1 and _meant(place) == country)):
            name = country.name if place.name.upper() in (country.iso2, country.iso3) else place.name
            done[-1] = replace(done[-1], name=name, population=place.population or country.population or 0)
            taken += [name] * (not place.country or not place.population)
    if taken:
        table.note(
            f"took {some(taken)} for {'countries' if taken[1:] else 'a country'}, with the UN's populations "
            "and ages where you give none. If that is wrong, add a column country that says where each lies."
        )
    return done


def _stated(table: Table, text: str) -> Country | None:
    try:
        return country_named(text) if text else None
    except CellError as problem:
        table.note(f"its regions in {text!r} are given no country, as that {problem}.")
        return None


def countries_among(places: Sequence[OwnRegion], label: str = "") -> list[Country | None]:
    """The country that each place is. None of them is one unless most surely are."""
    nothing: list[Country | None] = [None] * len(places)
    if _OF_PROVINCES.search(fold(label)) and not says_country(label):
        return nothing
    if says_country(label) or _are_codes(places):
        found = list(map(_meant, places))
        return found if 2 * sum(map(bool, found)) >= len(found) else nothing
    found = [find_country(place.name) for place in places]
    votes = [_is_surely(place, country) for place, country in zip(places, found, strict=True)]
    return found if votes.count(True) > votes.count(False) else nothing


def _meant(place: OwnRegion) -> Country | None:
    return find_country(place.name) or find_country(place.code)


def _agrees(place: OwnRegion, country: Country | None) -> bool:
    people = country.population if country else None
    return abs(place.population / people - 1) < _POPULATION_TOLERANCE if people else False


def _are_codes(places: Sequence[OwnRegion]) -> bool:
    """A few codes will not do beside other places' names or populations."""
    if all(us_region(place.code) for place in places):
        return False
    known = Counter(len(place.code) for place in places if find_country(place.code))
    are_others = any(place.name != place.code for place in places) or all(
        place.population and not _agrees(place, _meant(place)) for place in places
    )
    return any(
        known[length] >= max(_ENOUGH_CODES[2] if are_others else enough, _NEARLY_ALL * len(places))
        for length, enough in _ENOUGH_CODES.items()
    )


def _is_surely(place: OwnRegion, country: Country | None) -> bool | None:
    """None for a Georgia that could be either."""
    if country is None or _agrees(place, country):
        return country is not None
    if len(fold(place.name)) in _ENOUGH_CODES:
        return fold(place.name) in ("uk", "usa", "uae")
    if country.name not in _NAMESAKES or place.code in (country.iso2, country.iso3):
        return True
    return False if place.population else None if us_region(place.name) else True
