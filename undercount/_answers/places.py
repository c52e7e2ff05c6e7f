"""Find a region from what someone typed."""

import difflib
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import duckdb

from undercount._answers.warehouse import WarehouseError
from undercount._answers.words import listed

MOST_SUGGESTED = 5
# difflib's measure, from 0 to 1. Two swapped letters in a name of four score 0.75.
NEAR_MISS = 0.72
_KINDS = re.compile(r" (county|parish|city and borough|borough|census area|municipality|city)$")
_OTHER_NAMES = {
    "United States": ("usa", "united states of america", "america"),
    "District of Columbia": ("washington dc",),
}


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

    @property
    def in_a_sentence(self) -> str:
        return f"the {self.label}" if self.label.startswith(("United ", "District of ")) else self.label


class UnknownPlace(WarehouseError):
    """Text that names no place, or several. ``candidates`` holds those, or the near misses."""

    def __init__(self, text: str, candidates: Sequence[Place], *, is_ambiguous: bool = False) -> None:
        self.candidates, self.is_ambiguous = tuple(candidates), is_ambiguous
        if is_ambiguous:
            self.summary = f'{len(candidates)} places are called "{text}". Which do you mean?'
            remedy = "".join(f"\n  {place.region}  {place.label}" for place in candidates)
        else:
            self.summary = f'This warehouse has no place called "{text}".'
            near = listed([f'"{place.label}"' for place in candidates], "or")
            remedy = f" Did you mean {near}?" if near else " marts.regions lists those that it has."
        super().__init__(self.summary + remedy)


def _simplified(text: str) -> str:
    """Without case, accents or punctuation, so that "St. Mary's" and "saint marys" are alike."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = re.findall(r"\w+", re.sub("[.'\u2019]", "", bare))
    return " ".join("st" if word == "saint" else word for word in words).removeprefix("the ")


class Places(dict[str, Place]):
    """A warehouse's regions by code: totals first, then other regions, then counties, each by name."""

    def find(self, text: str) -> Place:
        """By code, FIPS or name, in any case. A county may have its state after it, and drop "County"."""
        typed = " ".join(text.split())
        if typed in self:
            return self[typed]
        wanted = _simplified(typed)
        for index in self._indexes:
            if len(found := list(index.get(wanted, {}).values())) == 1:
                return found[0]
            if found:
                raise UnknownPlace(typed, found, is_ambiguous=True)
        raise UnknownPlace(typed, self._near(wanted))

    def members(self, region: str | None) -> list[Place]:
        return [place for place in self.values() if place.parent == region]

    @cached_property
    def without_counties(self) -> list[str]:
        return [region for region, place in self.items() if place.level != "county"]

    def _spellings(self, place: Place) -> Iterator[Iterable[str]]:
        """From the surest way to name a place to the loosest, so that "Washington" is the state."""
        name, parent = _simplified(place.name), self.get(place.parent or "")
        parents = [_simplified(parent.name), _simplified(parent.region)] if parent else []
        short = _KINDS.sub("", name) if place.level == "county" else name
        # A spreadsheet drops a FIPS code's leading zero.
        yield [_simplified(place.region), *([place.fips, place.fips.removeprefix("0")] if place.fips else [])]
        is_county = place.level == "county"
        yield [] if is_county else [name, *_OTHER_NAMES.get(place.name, ())]
        yield [name, *(f"{name} {within}" for within in parents)]
        yield [short, *(f"{short} {within}" for within in parents)]

    @cached_property
    def _indexes(self) -> list[dict[str, dict[str, Place]]]:
        indexes: dict[int, dict[str, dict[str, Place]]] = defaultdict(lambda: defaultdict(dict))
        for place in self.values():
            for rank, spellings in enumerate(self._spellings(place)):
                for spelling in filter(None, spellings):
                    indexes[rank][spelling][place.region] = place
        return [indexes[rank] for rank in sorted(indexes)]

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


def read_places(connection: duckdb.DuckDBPyConnection) -> Places:
    # Format 1 has no levels, and no counties.
    has_levels = "level" in connection.sql("from marts.regions").columns
    rows = connection.execute(
        f"""
        with regions as (
            select * replace (if(level = 'county', regexp_replace(name, ', [A-Z][A-Z]$', ''), name) as name)
            from (select *{"" if has_levels else ", null::varchar as level"} from marts.regions)
        )
        select
            own.region,
            own.name,
            case
                when own.level = 'county' or count(*) over (partition by own.name, own.level) > 1
                    then own.name || ', ' || coalesce(parents.name, own.region)
                else own.name
            end as label,
            own.level,
            own.parent,
            if(own.level = 'county', own.region, own.fips),
            own.population
        from regions as own
        left join regions as parents on own.parent = parents.region
        order by
            own.level is not distinct from 'county',
            own.region not in (select ifnull(parent, '') from regions where level is distinct from 'county'),
            label
        """
    ).fetchall()
    return Places((row[0], Place(*row)) for row in rows)
