"""Find a region from what someone typed."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import duckdb

from undercount._answers.cities import City, cities, city_of
from undercount._answers.countries import countries_meant, find_country, simplified
from undercount._answers.warehouse import WarehouseError, has_mart
from undercount._answers.words import listed, named

MOST_SUGGESTED = 5
# The level of several places taken as one.
GROUP = "group"
# difflib's measure, from 0 to 1. Two swapped letters in a name of four score 0.75.
NEAR_MISS = 0.72
# Stricter, since a city's county is no likeness of what was typed. "Atlantis" scores 0.8 as Atlanta.
NEAR_CITY = 0.85
_KINDS = re.compile(r" (county|parish|city and borough|borough|census area|municipality|city)$")
_COUNTY = re.compile(r"^\d{5}$|. (county|parish)\b")
_FOR_COUNTIES = "For counties, run `undercount refresh --counties`."
_WORLD_NAMES = ("world", "global", "worldwide", "all countries")
_OTHER_NAMES = {"District of Columbia": ("washington dc",), "World": _WORLD_NAMES}
_WITH_ARTICLE = re.compile(
    r"^(United |District of |Isle of )|Republic|(Islands|Netherlands)$"
    r"|^(Bahamas|Comoros|Gambia|Maldives|Philippines|Seychelles)$"
)
_WORLD_LEVELS = ("world", "nation", "other")
# SQL for `Place.is_abroad`, in marts.regions or marts.answers.
ABROAD = f"coalesce(level in {_WORLD_LEVELS} and region <> 'US', false)"


@dataclass(frozen=True)
class Place:
    """A row of ``marts.regions``. ``label`` tells it from all others, like "Cook County, Illinois"."""

    region: str
    name: str
    label: str
    level: str | None
    parent: str | None
    fips: str | None
    population: int | None
    has_estimates: bool = True

    @property
    def in_a_sentence(self) -> str:
        if self.level == "world":
            return "the world"
        is_bare = self.level in ("county", GROUP) or not _WITH_ARTICLE.search(self.name)
        return self.label if is_bare else f"the {self.label}"

    @property
    def is_abroad(self) -> bool:
        """Whether only --world brings it into a warehouse."""
        return self.level in _WORLD_LEVELS and self.region != "US"


class UnknownPlace(WarehouseError):
    """Text that names no place, or several. ``candidates`` holds those, or the near misses.

    With ``is_group`` it names all the candidates together, as "New York City" does its five counties.
    """

    def __init__(
        self,
        text: str,
        candidates: Sequence[Place],
        *,
        is_ambiguous: bool = False,
        is_group: bool = False,
        advice: str = "",
    ) -> None:
        self.candidates, self.is_ambiguous, self.is_group = tuple(candidates), is_ambiguous, is_group
        if is_ambiguous or is_group:
            self.summary = (
                f"{text} is {len(candidates)} counties together."
                if is_group
                else f'{len(candidates)} places are called "{text}". Which do you mean?'
            )
            remedy = "".join(f"\n  {place.region}  {place.label}" for place in candidates)
        else:
            self.summary = f'This warehouse has no place called "{text}". {advice}'.strip()
            near = listed([f'"{place.label}"' for place in candidates], "or")
            remedy = f" Did you mean {near}?" if near else " marts.regions lists those that it has."
        super().__init__(self.summary + remedy)


class Places(dict[str, Place]):
    """A warehouse's regions by code: totals, other regions, countries and counties, each by name."""

    def find(self, text: str) -> Place:
        """By code, FIPS or name, in any case. A county may have its state after it, and drop "County".

        A city is found if it has its county's borders or name. Any other's error suggests its county. A name
        that only one county has is always that county, so see `mistakable`.
        """
        typed = " ".join(text.split())
        if typed in self:
            return self[typed]
        wanted = simplified(typed)
        codes, names, counties, short = (index.get(wanted, {}) for index in self._indexes)
        for matches in (codes, names | self._countries(typed), counties, short):
            if matches is short and len(short) != 1 and wanted in self._cities:
                return self._county_of(typed, self._cities[wanted], list(short.values()))
            found = list(matches.values())
            if any(place.is_abroad for place in found):
                found = [place for place in found if place.has_estimates] or found
            if len(found) == 1:
                return found[0]
            if found:
                raise UnknownPlace(typed, found, is_ambiguous=True)
        near, advice = self._near(wanted), self._advice(typed)
        if not advice and (close := difflib.get_close_matches(wanted, self._cities, 1, NEAR_CITY)):
            meant = self._cities[close[0]]
            near, advice = list(dict.fromkeys([*self._holding(meant), *near])), self._whereabouts(meant)
        raise UnknownPlace(typed, near, advice=advice)

    def mistakable(self, text: str, found: Place) -> list[str]:
        """A note if the text also names a city that is not what was found: Austin is not in Austin County."""
        meant = self._cities.get(simplified(text), []) if found.level == "county" else []
        if others := [city for city in meant if self._holding([city]) != [found]]:
            return [f'"{text}" is taken to mean {found.label}. {self._whereabouts(others)}']
        return []

    def find_all(self, text: str) -> list[Place]:
        """As `find`, but a city that is several counties gives them all."""
        try:
            return [self.find(text)]
        except UnknownPlace as error:
            if error.is_group:
                return list(error.candidates)
            raise

    @cached_property
    def _cities(self) -> dict[str, list[City]]:
        """By spelling, those of this warehouse's states. A user's own region may have a state's code."""
        index = defaultdict(list)
        for city in cities():
            if (state := self.get(city.state)) and state.level == "state":
                within = (f"{city.name} {each}" for each in ("", state.region, state.name))
                for spelling in map(simplified, (*within, *city.other_names)):
                    index[spelling].append(city)
        return dict(index)

    def _has_counties(self, city: City) -> bool:
        return all(county in self for county in city.counties)

    def _holding(self, meant: Sequence[City]) -> list[Place]:
        """The cities' counties or, where the warehouse lacks those, their states."""
        regions = (city.counties if self._has_counties(city) else [city.state] for city in meant)
        return [self[region] for each in regions for region in each]

    def _whereabouts(self, meant: Sequence[City]) -> str:
        sentences = []
        for city in meant:
            where = named([place.label for place in self._holding([city])])
            if not self._has_counties(city):
                sentences.append(f"{city.name} is in {where}.")
            elif city.is_whole:
                sentences.append(f"{city.name} is {where}.")
            else:
                sentences.append(f"Most or all of the city of {city.name} is in {where}.")
        return " ".join(sentences + [_FOR_COUNTIES] * (not all(map(self._has_counties, meant))))

    def _county_of(self, typed: str, meant: Sequence[City], namesakes: Sequence[Place]) -> Place:
        """``namesakes`` are the counties that are called as these cities are."""
        found = list(dict.fromkeys([*self._holding(meant), *namesakes]))
        if not all(
            self._has_counties(city) and (city.is_whole or self[city.counties[0]] in namesakes)
            for city in meant
        ):
            raise UnknownPlace(typed, found, advice=self._whereabouts(meant))
        if len(found) == 1:
            return found[0]
        if city := city_of([place.region for place in found]):
            raise UnknownPlace(city.name, found, is_group=True)
        raise UnknownPlace(typed, found, is_ambiguous=True)

    def _countries(self, text: str) -> dict[str, Place]:
        """The countries that go by this name or code. The user's own regions are known by their names."""
        meant = countries_meant(text)
        codes = [country.region for country in meant]
        return {
            region: place
            for region, place in (self.items() if meant else ())
            if (
                region in codes
                if place.level or place.fips
                else place.name != region and find_country(place.name) in meant
            )
        }

    def _advice(self, text: str) -> str:
        levels = {place.level for place in self.values()}
        if "state" in levels and "county" not in levels and _COUNTY.search(simplified(text)):
            return _FOR_COUNTIES
        if not (countries_meant(text) or simplified(text) in _WORLD_NAMES):
            return ""
        is_own = not any(place.level or place.fips for place in self.values())
        where = " on another warehouse" if is_own else ""
        return f"For every country and the world, run `undercount refresh --world`{where}."

    def above(self, place: Place) -> Iterator[Place]:
        """The places that it lies within, the smallest first."""
        if parent := self.get(place.parent or ""):
            yield parent
            yield from self.above(parent)

    def members(self, region: str | None) -> list[Place]:
        return [place for place in self.values() if place.parent == region]

    @cached_property
    def without_counties(self) -> list[str]:
        return [region for region, place in self.items() if place.level != "county"]

    @cached_property
    def at_home(self) -> list[str]:
        """Those that any method may estimate: no county, and nothing that --world brings."""
        return [region for region in self.without_counties if not self[region].is_abroad]

    def _spellings(self, place: Place) -> Iterator[Iterable[str]]:
        """From the surest way to name a place to the loosest, so that "Washington" is the state."""
        is_county, parent = place.level == "county", self.get(place.parent or "")
        name = simplified(place.name.partition(" (")[0] if is_county else place.name)
        is_within = parent is not None and parent.level != "world"
        parents = [simplified(parent.name), simplified(parent.region)] if parent and is_within else []
        short = _KINDS.sub("", name) if is_county else name
        # A spreadsheet drops a FIPS code's leading zero.
        yield [simplified(place.region), *([place.fips, place.fips.removeprefix("0")] if place.fips else [])]
        yield [] if is_county else [name, *_OTHER_NAMES.get(place.name, ())]
        yield [name, simplified(place.label), *(f"{name} {within}" for within in parents)]
        yield [short, *(f"{short} {within}" for within in parents)]

    @cached_property
    def _indexes(self) -> list[dict[str, dict[str, Place]]]:
        indexes: list[dict[str, dict[str, Place]]] = [defaultdict(dict) for _ in range(4)]
        for place in self.values():
            for rank, spellings in enumerate(self._spellings(place)):
                for spelling in filter(None, spellings):
                    indexes[rank][spelling][place.region] = place
        return indexes

    def _near(self, wanted: str) -> list[Place]:
        """Names that are spelt nearly so, or that begin so. Of those as near, the most populous go first."""
        matcher = difflib.SequenceMatcher(b=wanted)
        scores: dict[str, float] = {}
        for index in self._indexes[1:]:
            for spelling, places in index.items():
                matcher.set_seq1(spelling)
                may_be_near = matcher.real_quick_ratio() >= NEAR_MISS and matcher.quick_ratio() >= NEAR_MISS
                score = matcher.ratio() if may_be_near else 0
                if len(wanted) >= 3 and f" {wanted}" in f" {spelling}":
                    score = max(score, NEAR_MISS) if index is self._indexes[1] else score
                if score >= NEAR_MISS:
                    scores |= {region: max(score, scores.get(region, 0)) for region in places}
        best = max(scores.values(), default=0)
        near = [self[region] for region, score in scores.items() if score >= best - 0.1]
        near.sort(
            key=lambda place: (place.level == "county", -scores[place.region], -(place.population or 0))
        )
        return near[:MOST_SUGGESTED]


def _with_its_city(place: Place) -> Place:
    """Like "Kings County (Brooklyn)", where a county is better known as a city of another name."""
    city = city_of([place.region]) if place.level == "county" else None
    if city is None or simplified(city.name) in simplified(place.name):
        return place
    name = f"{place.name} ({city.name})"
    return replace(place, name=name, label=place.label.replace(place.name, name, 1))


def read_places(connection: duckdb.DuckDBPyConnection) -> Places:
    # Format 1 has no levels, and no counties.
    has_levels = "level" in connection.sql("from marts.regions").columns
    estimated = "region in (select region from marts.region_summary where fit_status in ('ok', 'warning'))"
    rows = connection.execute(
        f"""
        with regions as (
            select * replace (if(level = 'county', regexp_replace(name, ', [A-Z][A-Z]$', ''), name) as name)
            from (select *{"" if has_levels else ", null::varchar as level"} from marts.regions)
        ),
        kinds as (
            select
                *, {ABROAD} as is_abroad,
                count(*) over (partition by name, level = 'county') > 1 as has_namesake,
                {estimated if has_mart(connection, "region_summary") else "true"} as has_estimates
            from regions
        )
        select
            own.region,
            own.name,
            case
                when has_namesake and is_abroad then own.name || ' (country)'
                when has_namesake or own.level = 'county'
                    then own.name || ', ' || coalesce(parents.name, own.region)
                else own.name
            end as label,
            own.level,
            own.parent,
            if(own.level = 'county', own.region, own.fips),
            own.population,
            has_estimates
        from kinds as own
        left join regions as parents on own.parent = parents.region
        order by
            own.level is not distinct from 'county',
            own.region not in (select ifnull(parent, '') from regions where level is distinct from 'county'),
            is_abroad,
            label
        """
    ).fetchall()
    return Places((row[0], _with_its_city(Place(*row))) for row in rows)
