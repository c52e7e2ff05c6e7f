"""Say what a refresh dropped, replaced or revised, by comparing the draft before it and after."""

import datetime
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple, Self, TypeVar

import duckdb

from flows.catalogue import JOINT
from flows.sources import SOURCES
from flows.warehouse import assumed, counties, history
from undercount._answers.countries import WORLD
from undercount._answers.history import latest_run
from undercount._answers.warehouse import fitted_countries
from undercount._answers.words import people, some_of

K = TypeVar("K")
Span = tuple[datetime.date, datetime.date]
# A smaller revision shows as 0.0%.
_LEAST_REVISION = 0.0005
# In a year with a smaller part of a region's infections, a large relative change says little.
_LEAST_YEAR_SHARE = 0.01
# More countries than this are counted, and not named.
_NAMED_COUNTRIES = 8


class Answered(NamedTuple):
    """A region's answers. ``weeks`` holds the infections in each, and ``totals`` those up to each."""

    method: str
    population: int
    weeks: dict[datetime.date, float | None]
    totals: dict[datetime.date, float]


@dataclass(frozen=True)
class Holdings:
    """What a warehouse holds that a user would miss."""

    run_id: int | None
    is_simulated: bool
    counties: set[str]
    # The first and last week of each method and region, and of each stream and region that joint reads.
    estimates: dict[tuple[str, str], Span]
    streams: dict[tuple[str, str], Span]
    answers: dict[str, Answered]
    projections: set[str]
    # The source and name of each file that was loaded.
    files: set[tuple[str, str]]
    own_reports: set[str]
    publishers_reports: set[str]
    # What was fitted from the WHO's reports, and the world's total.
    countries: set[str]
    settings: Sequence[tuple[str, dict[str, Any], set[str]]] = ()

    def named(self, regions: Sequence[str]) -> str:
        """These regions by their codes, but with counties, and any but a few countries, only counted."""
        many = self.countries.intersection(regions) - {WORLD}
        many = many if len(many) > _NAMED_COUNTRIES else set()
        count = len(self.counties.intersection(regions))
        parts = [
            some_of([region for region in regions if region not in self.counties and region not in many]),
            f"{len(many)} countries" if many else "",
            f"{count:,} count{'ies' if count > 1 else 'y'}" if count else "",
        ]
        return ", and ".join(filter(None, parts))

    @classmethod
    def of(cls, connection: duckdb.DuckDBPyConnection) -> Self:
        def rows(query: str) -> list[Any]:
            try:
                return connection.execute(query).fetchall()
            except (duckdb.CatalogException, duckdb.BinderException):
                return []  # a new warehouse, or one of an earlier release

        def names(query: str) -> set[str]:
            return {name for (name,) in rows(query)}

        def spans(query: str) -> dict[tuple[str, str], Span]:
            return {(kind, region): (first, last) for kind, region, first, last in rows(query)}

        source = history.readable_answers(connection)
        answered = source and rows(
            f"""
            select
                region, max(method), coalesce(max(population), 0),
                map(list(week_ending), list(infections)), map(list(week_ending), list(cumulative_infections))
            from {source} where level is distinct from 'county' group by region order by region
            """
        )
        published = (table for table in JOINT.needs[0] if table != "reports")
        return cls(
            run_id=latest_run(connection),
            is_simulated=bool(rows("from raw.run_settings where is_simulated")),
            counties=set(counties.held(connection)),
            estimates=spans(
                "select method, region, min(week_ending), max(week_ending) from estimates.weekly group by all"
            ),
            streams=spans(
                "select stream, region, min(first_week_ending), max(last_week_ending) "
                "from marts.joint_sources group by all"
            ),
            answers={region: Answered(*rest) for region, *rest in answered or ()},
            projections=names("select scenario from marts.projection_summary where status = 'ok'"),
            files=set(rows("select source, file_name from raw.files")),
            own_reports=names("select distinct region from raw.reports"),
            publishers_reports=set().union(
                *(names(f"select distinct region from raw.{t}") for t in published)
            ),
            countries=set(fitted_countries(connection)),
            settings=assumed.settings_of_fits(connection),
        )


def record(connection: duckdb.DuckDBPyConnection, before: Holdings, run_id: int) -> list[str]:
    """Return the sentences, and keep them for ``marts.runs``."""
    sentences = list(between(before, Holdings.of(connection)))
    if sentences:
        connection.execute("insert into meta.run_changes values (?, ?)", [run_id, " ".join(sentences)])
    return sentences


def between(before: Holdings, after: Holdings) -> Iterator[str]:
    if before.is_simulated and not after.is_simulated:
        yield "Replaced the simulated data, and all the estimates made from them."
        return
    yield from _settings(before, after)
    yield from _sources(before, after)
    yield from _estimates(before, after)
    yield from _revisions(before, after)


def _settings(before: Holdings, after: Holdings) -> Iterator[str]:
    """Fits are compared, and not runs, since a refresh of one method leaves the others' as they were."""
    changed = {
        f"{name} from {was} to {now}"
        for (method, old, regions), (other, new, others) in product(before.settings, after.settings)
        if method == other and not regions.isdisjoint(others)
        for name, was, now in assumed.differences(old, new)
    }
    if changed:
        yield f"Refitted with other settings than before: {some_of(sorted(changed))}."


def _sources(before: Holdings, after: Holdings) -> Iterator[str]:
    added, sources = _grouped(after.files - before.files), _grouped(after.files)
    for source, names in _grouped(before.files - after.files).items():
        if source not in sources:
            # One that comes with the counties or the world goes with them, though its files are there.
            is_optional = source in SOURCES and SOURCES[source].only_with
            why = "" if is_optional else ", for which this refresh had no file"
            yield f"Dropped the source {source}{why}."
        elif source in added:
            yield f"Replaced {some_of(names)} by {some_of(added[source])} in the source {source}."
        else:
            yield f"Dropped {some_of(names)} from the source {source}."
    replaced = after.own_reports & (before.publishers_reports | after.publishers_reports)
    if regions := sorted(replaced - (before.own_reports & before.publishers_reports)):
        yield f"Your reports replace the publishers' for {some_of(regions)}."
    if regions := sorted(before.own_reports - after.own_reports):
        yield f"Dropped your reports of {some_of(regions)}."
    yield from _lost(before.streams, after.streams, "the reported {}", before.named)


def _estimates(before: Holdings, after: Holdings) -> Iterator[str]:
    yield from _lost(before.estimates, after.estimates, "the {} estimates", before.named)
    if scenarios := sorted(before.projections - after.projections):
        yield f"Dropped the projections of {some_of(scenarios)}."
    if regions := sorted(before.answers.keys() - after.answers):
        yield f"There is no longer an answer for {before.named(regions)}."
    switched = (
        ((old.method, new.method), region)
        for region, old in before.answers.items()
        if (new := after.answers.get(region)) and new.method != old.method
    )
    for (was, now), regions in _grouped(switched).items():
        yield f"The answer for {some_of(regions)} now comes from {now}, in place of {was}."


def _lost(
    before: Mapping[tuple[str, str], Span],
    after: Mapping[tuple[str, str], Span],
    what: str,
    places: Callable[[list[str]], str],
) -> Iterator[str]:
    """Name the series that are gone, or shorter. ``what`` describes one, given its method or stream."""
    losses = [
        (("Dropped ", f" of {places(regions)}."), kind)
        for kind, regions in _grouped(before.keys() - after.keys()).items()
    ]
    both = before.keys() & after.keys()
    for side, verb, pick in ((1, "end", max), (0, "start", min)):
        shorter = (key for key in both if pick(after[key][side], before[key][side]) != after[key][side])
        for kind, regions in _grouped(shorter).items():
            was, now = ({spans[kind, region][side] for region in regions} for spans in (before, after))
            dates = f"they now {verb} with the week ending {_dates(now)}, not {_dates(was)}"
            losses.append((("Dropped weeks from ", f" of {places(regions)}: {dates}."), kind))
    for (opening, close), kinds in _grouped(losses).items():
        yield opening + what.format(some_of(kinds)) + close


def _dates(dates: set[datetime.date]) -> str:
    return " to ".join(map(str, sorted({min(dates), max(dates)})))


def _grouped(pairs: Iterable[tuple[K, str]]) -> dict[K, list[str]]:
    groups: dict[K, list[str]] = {}
    for key, name in sorted(pairs):
        groups.setdefault(key, []).append(name)
    return groups


class _Revision(NamedTuple):
    region: str
    period: str
    old: float
    new: float

    @property
    def size(self) -> float:
        return abs(self.new / self.old - 1)

    def __str__(self) -> str:
        return f"{self.new / self.old - 1:+.1%} ({people(self.old)} to {people(self.new)})"


def _revisions(before: Holdings, after: Holdings) -> Iterator[str]:
    """Only weeks that both runs have are compared, so that a further week is no revision."""
    totals: list[_Revision] = []
    years: list[_Revision] = []
    in_order = sorted(
        before.answers.items(), key=lambda item: (item[0] in before.countries, -item[1].population)
    )
    for region, old in in_order:
        new = after.answers.get(region)
        if new and (shared := old.totals.keys() & new.totals.keys()) and old.totals[last := max(shared)] > 0:
            totals.append(_Revision(region, f"to {last}", old.totals[last], new.totals[last]))
            years += _earlier_years(region, old, new, last)
    if not totals:
        return
    if max(each.size for each in (*totals, *years)) < _LEAST_REVISION:
        yield f"No total of run {before.run_id}'s answers was revised by as much as 0.1%."
        return
    lead = totals[0]
    parts = [f"Revised run {before.run_id}'s infections in {lead.region} {lead.period} by {lead}"]
    if own := [each for each in years if each.region == lead.region]:
        year = max(own, key=lambda each: each.size)
        parts.append(f"of its earlier years, {year.period} moved most, by {year}")
    yield "; ".join(parts) + "."
    if len(totals) > 1:
        most = max(totals, key=lambda each: each.size)
        parts = [f"The total that moved most is {most.region}'s, by {most}"]
        if years:
            year = max(years, key=lambda each: each.size)
            parts.append(f"the earlier year that moved most is {year.period} in {year.region}, by {year}")
        yield "; ".join(parts) + "."


def _earlier_years(region: str, old: Answered, new: Answered, last: datetime.date) -> Iterator[_Revision]:
    """A week counts in the year in which it ends."""
    sums: dict[int, tuple[float, float]] = {}
    for week, was in old.weeks.items():
        if week.year < last.year and was is not None and (now := new.weeks.get(week)) is not None:
            so_far = sums.get(week.year, (0, 0))
            sums[week.year] = so_far[0] + was, so_far[1] + now
    for year, pair in sorted(sums.items()):
        if pair[0] >= _LEAST_YEAR_SHARE * old.totals[last]:
            yield _Revision(region, str(year), *pair)
