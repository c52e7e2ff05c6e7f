"""Which region each place is: one that the user listed, a US state, or else a region of the files' own."""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace

import pandas as pd

from flows.errors import UserError
from flows.reading import limits
from flows.reading.countries import countries_among, located, other_spellings, says_country
from flows.reading.options import OwnRegion, ReadOptions
from flows.reading.own_regions import RegionIndex, loose, some
from flows.reading.regions import NATION, parse_us_regions, us_region
from flows.reading.table import CellError, Table
from flows.sources.regions import ON_REQUEST, rows_of
from flows.sources.reports.file import ReportsFile
from flows.sources.reports.header import TIMES
from flows.sources.reports.places import Place, places_in, populations_in, shares_over_65_in, totals_among

_MOST_HINTS = 50
_OTHER_PLACES = " (or choose rows with --regions; for other places, list them in the source regions)"
# Publishers' national rows differ a little from the sum of their regions'.
_SUM_TOLERANCE = 0.02
_MOST_DATES = 0.8

Named = list[tuple[ReportsFile, list[Place]]]


@dataclass(frozen=True)
class Geography:
    """For each file, the code of every place that is kept. ``own`` has the regions that the files define."""

    codes: list[dict[Place, str]]
    own: pd.DataFrame | None = None


def geography_of(files: Sequence[ReportsFile], options: ReadOptions) -> Geography:
    named = [(file, places_in(file.table, file.header.publisher is not None)) for file in files]
    if options.regions:
        if options.populations:
            files[0].table.note("--population does not apply, as the table of regions gives the populations.")
        return _listed(named, RegionIndex.of(options.regions))
    is_us = not options.populations and _are_us_states(named)
    return _us_states(named, options) if is_us else _own(named, options)


def _note_left_out(file: ReportsFile, places: Iterable[Place], why: str) -> None:
    if names := [place.name for place in places if not place.is_part]:
        file.table.note(f"left out the rows of {some(names)}: {why}.")


def _listed(named: Named, index: RegionIndex) -> Geography:
    codes = [dict(_matched(file, places, index)) for file, places in named]
    if not any(codes):
        file, places = named[0]
        try:
            index.code(places[0].code)
        except CellError as problem:
            raise file.table.error(
                int(places[0].lines[0]), "region", str(problem), text=places[0].code
            ) from None
    for (file, places), kept in zip(named, codes, strict=True):
        others = [place for place in places if place not in kept]
        if others and not file.header.publisher:
            _refuse_slips(file, others, kept)
        _note_left_out(file, others, "not in the table of regions" + _near_misses(others, index, codes))
    return Geography(codes)


def _matched(file: ReportsFile, places: list[Place], index: RegionIndex) -> Iterator[tuple[Place, str]]:
    taken = set()
    for place in sorted(places, key=lambda place: place.is_part):
        found = list(filter(None, map(index.matches, place.spellings)))
        code = next((matches[0] for matches in found if len(matches) == 1), None)
        if found and not code:
            problem = f"could be any of {some(found[0])}; give the region's code"
            raise file.table.error(int(place.lines[0]), "region", problem, text=place.code)
        if code and not (place.is_part and code in taken):
            taken.add(code)
            yield place, code


def _refuse_slips(file: ReportsFile, others: list[Place], kept: dict[Place, str]) -> None:
    """A near spelling whose rows fill the gaps in a region's own is that region, mistyped."""
    times = file.table.cells[[name for name in (*TIMES, "year", "indicator") if name in file.table.cells]]
    spellings = {loose(place.code): place for place in kept}
    if times.columns.empty or len(others) * len(kept) > limits.MAX_REGIONS * 10:
        return
    for place in others:
        for close in difflib.get_close_matches(loose(place.code), spellings, n=1, cutoff=0.75):
            own, its = (times.loc[each.lines].drop_duplicates() for each in (place, spellings[close]))
            if not re.search(r"\d", close) and own.merge(its).empty:
                problem = f"is not in the table of regions (did you mean {kept[spellings[close]]}?)"
                problem += "; correct it, or add the region there"
                raise file.table.error(int(place.lines[0]), "region", problem, text=place.code)


def _near_misses(others: list[Place], index: RegionIndex, codes: list[dict[Place, str]]) -> str:
    """Point out a listed region that got no rows, perhaps because the file spells it otherwise."""
    rowless = index.codes - {code for kept in codes for code in kept.values()}
    names = {loose(place.name): place.name for place in others}
    wanted = [(text, its[0]) for text, its in index.spellings.items() if its[0] in rowless][:_MOST_HINTS]
    hints = [
        f"{names[close]} for {code}"
        for text, code in wanted
        for close in difflib.get_close_matches(text, names, n=1, cutoff=0.75)
    ]
    return f" (does it write {some(hints)}?)" if hints else ""


def _state(place: Place) -> str | None:
    """Most countries number their regions from 1, so a number beside another name is no FIPS code."""
    state = us_region(place.code)
    return state if not place.code[0].isdigit() or us_region(place.name) == state else None


def _are_us_states(named: Named) -> bool:
    """All of them are or, in files without populations, most are by name or postal code."""
    if any(says_country(_label(file)) for file, _ in named):
        return False
    places = [place for _, its in named for place in set(its) - set(totals_among(its))]
    states = [place for place in places if _state(place)]
    if len(states) == len(places):
        return True
    has_people = any("population" in file.header.positions for file, _ in named)
    if has_people or any(countries_among([OwnRegion(place.code, place.name, 0) for place in places])):
        return False
    return sum(not place.code[0].isdigit() for place in states) >= len(places) / 2


def _label(file: ReportsFile) -> str:
    """What a file calls its places. Those of every known publisher are countries."""
    if file.header.publisher:
        return "country"
    return file.header.label("region") if "region" in file.header.positions else ""


def _us_states(named: Named, options: ReadOptions) -> Geography:
    codes = []
    for file, places in named:
        states = {place: code for place in places if (code := _state(place)) and code != NATION}
        totals = [*totals_among(places), *(place for place in places if _state(place) == NATION)]
        others = [place for place in places if place not in states and not (states and place in totals)]
        if others and not (options.wanted and states):
            rows = file.table.where(file.table.cells.index.to_series().isin(others[0].lines))
            parse_us_regions(rows, "region", hint=_OTHER_PLACES)
        _note_left_out(
            file, [place for place in places if place not in states], "not a US state or territory"
        )
        if "population" in file.header.positions or any(place.code.isdigit() for place in states):
            file.table.note(
                "its regions are read as US states, with the census's populations; "
                "if they are other places, list them in the source regions."
            )
        codes.append(states)
    return Geography(codes)


def _own(named: Named, options: ReadOptions) -> Geography:
    """Files with populations go first, so that another file's names can find the regions that they define."""
    stated = {loose(name): people for name, people in options.populations}
    has_people = any("population" in file.header.positions for file, _ in named)
    given = set() if has_people else set(stated)
    is_narrowed = bool(options.wanted) and not options.keeps_others
    wanted = set(map(loose, options.wanted)) | (set() if is_narrowed else given)
    regions: dict[str, OwnRegion] = {}
    labels: dict[str, str] = {}
    on_request: set[str] = set()
    older: dict[str, float] = {}
    codes: list[dict[Place, str]] = [{} for _ in named]
    for at in sorted(range(len(named)), key=lambda at: "population" not in named[at][0].header.positions):
        (file, places), found = named[at], codes[at]
        totals = totals_among(places)
        extras = {place for place in places if place.is_part or place in totals}
        kept = [place for place in places if place not in extras or wanted & set(map(loose, place.spellings))]
        if not is_narrowed:
            _note_left_out(file, set(totals) - set(kept), "totals of other places in the file")
        earlier, people = RegionIndex.of(tuple(regions.values())), populations_in(file.table, kept)
        people |= {its: stated[text] for its in kept for text in map(loose, its.spellings) if text in stated}
        for place in kept:
            spellings = (*place.spellings, *other_spellings(place.name, _label(file)))
            matches = [its[0] for its in map(earlier.matches, spellings) if len(its) == 1]
            code = found[place] = matches[0] if matches and matches[0] not in found.values() else place.code
            regions.setdefault(code, OwnRegion(code, place.name, people.get(place, 0), place.country))
            if place not in totals:
                labels.setdefault(code, _label(file))
            if place in extras and given.isdisjoint(map(loose, place.spellings)):
                on_request.add(code)
        older |= {found[place]: share for place, share in shares_over_65_in(file.table, kept).items()}
    table = named[0][0].table
    if len(regions) > limits.MAX_REGIONS:
        raise UserError(f"{table.path} names more than {limits.MAX_REGIONS:,} regions, the limit.")
    for label in sorted(set(labels.values())):
        for its in located(table, [regions[code] for code in labels if labels[code] == label], label):
            regions[its.code] = replace(its, population=stated.get(loose(its.name), its.population))

    spelt = [(loose(text), code) for its in codes for place, code in its.items() for text in place.spellings]
    spelt += [(loose(each.name), code) for code, each in regions.items()]
    for flag, names in [
        *(("--population", [name]) for name, _ in options.populations),
        ("--regions", options.wanted),
    ]:
        _require_any(table, flag, names, dict(spelt).keys(), regions)
    asked = {code for text, code in spelt if text in wanted}
    if is_narrowed or (given and not any(regions[code].population for code in regions.keys() - asked)):
        codes = [{place: code for place, code in its.items() if code in asked} for its in codes]
        for (file, places), kept_codes in zip(named, codes, strict=True):
            why = "not among --regions" if is_narrowed else "given no --population"
            _note_left_out(file, [place for place in places if place not in kept_codes], why)
    own = rows_of(regions.values())
    own[ON_REQUEST] = own["region"].isin(on_request)
    return Geography(codes, own.assign(parent=None, share_over_65=own["region"].map(older)))


def _require_any(
    table: Table, flag: str, wanted: Sequence[str], spellings: Set[str], regions: dict[str, OwnRegion]
) -> None:
    absent = [text for text in wanted if loose(text) not in spellings]
    if absent and len(absent) == len(wanted):
        nearest = RegionIndex.of(tuple(regions.values())).nearest(absent[0])
        remedy = f"did you mean {regions[nearest].name}?" if nearest else f"it has {some(regions)}."
        raise UserError(f"{flag} names {absent[0]!r}, which {table.path} does not; {remedy}")
    if absent:
        table.note(f"has no rows for {some(absent)}.")


def total_of_the_rest(totals: pd.DataFrame, populations: pd.Series) -> str | None:
    """The region, such as a nation among its provinces, whose totals are the sum of all the others'.

    Parameters
    ----------
    totals
        One measure's running totals, with a row for each date and a column for each region.
    """
    totals = totals.ffill().fillna(0)
    largest = str(totals.iloc[-1].idxmax())
    own, rest = totals[largest], totals.drop(columns=largest)
    agrees = ((rest.sum(axis="columns") - own).abs() <= _SUM_TOLERANCE * own)[own > 0]
    is_too_small = populations[largest] < (1 - _SUM_TOLERANCE) * populations[rest.columns].sum()
    return largest if len(rest.columns) > 1 and agrees.mean() >= _MOST_DATES and not is_too_small else None
