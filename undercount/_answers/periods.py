"""A period's infections, and the cases, admissions and deaths that were reported for each."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby

import duckdb

from undercount._answers import draws, warehouse
from undercount._answers.answers import Answer, Role, Row, interval_phrases, level_name, rows_of
from undercount._answers.groups import Group, Spans, saturday_of, sentences, weakest
from undercount._answers.places import Place, Places
from undercount._answers.warehouse import WarehouseError
from undercount._answers.words import ENDS, WEEK, bounds, day, named, people, significant, weeks_ending

# A ratio needs the reports of places that have this share of the infections in its weeks.
LEAST_COVERED = 0.5
# Each report, in the weeks of the infections that led to it. One that was not fitted looks incomplete.
_REPORTED = """
    select place, region, stream, week_ending, events, infections
    from (
        select
            place, region, stream, reported / weeks as events,
            week_ending - 7 * (unnest(range(weeks)) + round(delay_days / 7))::integer as week_ending
        from ({reports})
        inner join (select unnest($places) as place, unnest($reporters) as region) using (region)
        inner join ({streams}) using (stream)
    )
    inner join marts.answers using (region, week_ending)
    where week_ending between $first_day and $last_day
"""
_FITTED = "select region, stream, week_ending, weeks, reported from marts.joint_streams where weight > 0"
_OF_COUNTIES = """
    union all select region, stream, week_ending, weeks, count / assigned_share
    from intermediate.int_county_counts
"""


@dataclass(frozen=True)
class PeriodAnswer(Answer):
    """``streams`` has the unit of each count that may have been reported."""

    streams: Sequence[tuple[str, str]] = ()

    def paragraphs(self, today: date) -> list[str]:
        return [self.sentence, *self.ratios, self.grounds]

    def phrases(self) -> Iterator[tuple[Role, str]]:
        row = self.row
        each = {f"each{end}": 100 * row[f"infections{end}"] / row["population"] for end in ENDS}
        yield "text", f"{span_in_words(row)}, {self.place.in_a_sentence} had "
        yield "figure", f"{people(row['infections'])} infections"
        yield from interval_phrases(row, "infections", people, level_name(row))
        yield "text", f", counting reinfections, or {significant(each['each'])} for each 100 people"
        yield from interval_phrases(each, "each", significant)
        yield "text", "."

    @property
    def ratios(self) -> list[str]:
        """For each count, how many were reported for each 1,000 infections, or why that is not known."""
        row, ratios = self.row, []
        for stream, unit in self.streams:
            name, note = f"{stream}_per_infection", row[f"{stream}_note"]
            if row[name] is not None:
                note = (
                    f"There were {_in_1000(row[name])} {unit} for each 1,000 infections "
                    f"({bounds(row, name, _in_1000)}). {note}"
                )
            ratios.append(note)
        return ratios


def _in_1000(share: float) -> str:
    return significant(1000 * share)


def span_in_words(row: Row) -> str:
    weeks = f"{row['weeks']:,} weeks" if row["weeks"] > 1 else "week"
    return (
        f"In {'simulated data, in ' if row['is_simulated'] else ''}the {weeks} from "
        f"{day(row['first_day'])} to {day(row['week_ending'])}"
    )


def weeks_of(
    group: Group, spans: Spans, start: date | None, end: date | None, what: str = "estimate"
) -> tuple[list[date], list[str]]:
    """The weeks that end in the period, so that periods which meet share none, and notes on any missing.

    Weeks before a place's first are named, and count for nothing. Weeks after its last are an error.
    """
    firsts, lasts = zip(*(spans[region] for region in group.regions), strict=True)
    if start and end and end < start:
        raise WarehouseError(f"--to ({end}) is before --from ({start}); swap them.")
    first = saturday_of(start) if start else min(firsts)
    last = end or max(min(lasts), first)
    weeks = [first + each * WEEK for each in range((last - first).days // 7 + 1)]
    if not weeks and start:
        raise WarehouseError(
            f"Estimates are by week, and no week ends from {day(start)} to {day(last)}. "
            f"Weeks end on Saturday: give --to {first}."
        )
    weeks = weeks or [saturday_of(last)]
    if not max(firsts) <= weeks[-1] <= min(lasts):
        end_by = f"{min(lasts)} or earlier" if weeks[-1] > min(lasts) else f"{max(firsts)} or later"
        remedy = (
            f"Give a period that ends on {end_by}" if max(firsts) <= min(lasts) else "Choose other places"
        )
        raise WarehouseError(f"{' '.join(group.lacking(spans, weeks, what))} {remedy}.")
    notes = group.lacking(spans, weeks, what)
    if not end:
        notes += group.week(spans, None)[1]
    return [week for week in weeks if week >= min(firsts)], notes


def described(group: Group, rows: Sequence[Row], weeks: Sequence[date]) -> Row:
    """What these weeks rest on: the caveat of the busiest in each run of one basis, and that of the last."""
    by_week = defaultdict(list)
    for row in rows:
        by_week[row["week_ending"]].append(row)
    runs = [list(run) for _, run in groupby(weeks, lambda week: weakest(by_week[week]))]
    texts: list[str] = []
    said: set[str] = set()
    for run in (*runs, weeks[-1:]):
        busiest = max(run, key=lambda week: sum(row.get("infections") or 0 for row in by_week[week]))
        caveat = sentences(group.caveat(by_week[busiest]))
        if fresh := " ".join(each for each in caveat if each not in said):
            texts.append(fresh if len(run) == len(weeks) else f"For {weeks_ending(run)}: {fresh}")
        said.update(caveat)
    return {
        "basis": weakest(rows),
        "caveat": " ".join(texts),
        "is_extrapolated": any(row["is_extrapolated"] for row in rows),
        "first_day": weeks[0] - timedelta(days=6),
        "weeks": len(weeks),
    }


def totals(
    connection: duckdb.DuckDBPyConnection, answers: str, places: Places, group: Group, weeks: Sequence[date]
) -> tuple[Row, list[tuple[str, str]]]:
    """The columns that are of the whole period, and each count's stream and unit."""
    period = {"first_day": weeks[0], "last_day": weeks[-1]}
    rows = rows_of(
        connection,
        f"""
        select
            region, week_ending, infections, new_cases, basis, caveat, fit_status, is_extrapolated,
            interval_level
        from {answers}
        where region in (select unnest($regions)) and week_ending between $first_day and $last_day
        """,
        {"regions": group.regions, **period},
    )
    counts = warehouse.streams(connection).filter("is_count").select("stream, unit, delay_days")
    has_counties = warehouse.has_table(connection, "intermediate", "int_county_counts")
    reported = _REPORTED.format(reports=_FITTED + _OF_COUNTIES * has_counties, streams=counts.sql_query())
    reporters = list(_reporters(connection, places, group))
    asked = {"places": [place for place, _ in reporters], "reporters": [each.region for _, each in reporters]}
    drawn = _drawn(connection, reported, {"regions": group.regions, **asked, **period})
    reports = rows_of(
        connection,
        f"""
        select stream, region, list(week_ending) as weeks, sum(columns(['events', 'infections']))
        from ({reported}) group by all order by all
        """,
        asked | period,
    )

    level, cases = rows[0]["interval_level"], [row["new_cases"] for row in rows]
    row = described(group, rows, weeks) | {"new_cases": None if None in cases else sum(cases)}
    by_week: dict[date, float] = defaultdict(float)
    for each in rows:
        by_week[each["week_ending"]] += each["infections"]
    row |= _named("infections", draws.interval(sum(by_week.values()), drawn[None], level))
    for stream, unit, delay_days in counts.fetchall():
        own = [each for each in reports if each["stream"] == stream]
        events, infections = (sum(each[name] for each in own) for name in ("events", "infections"))
        used = sorted({week for each in own for week in each["weeks"]})
        covered = infections / max(sum(by_week[week] for week in used), 1e-20)
        if covered < LEAST_COVERED:
            what = unit.removeprefix("reported ")
            note = f"There are no reports of {what} for these weeks."
            few = f"Reports of {what} cover {covered:.0%} of their weeks' infections, too few for a ratio."
            row |= {stream: None} | _named(f"{stream}_per_infection", [None] * len(ENDS))
            row |= {f"{stream}_weeks": 0, f"{stream}_note": few if own else note}
            continue
        ratios = draws.interval(
            events / infections, [events / max(each, 1e-20) for each in drawn[stream]], level
        )
        whole = {each["region"] for each in own if len(set(each["weeks"])) == len(used)}
        lacking = [each.label for _, each in reporters if each.region not in whole]
        note = _note(round(events), round(delay_days / 7), used, weeks, lacking)
        row |= {stream: round(events)} | _named(f"{stream}_per_infection", ratios)
        row |= {f"{stream}_weeks": len(used), f"{stream}_note": note}
    return row, [(stream, unit) for stream, unit, _ in counts.fetchall()]


def _named(name: str, values: Sequence[float | None]) -> Row:
    return {name + end: value for end, value in zip(ENDS, values, strict=True)}


def _reporters(
    connection: duckdb.DuckDBPyConnection, places: Places, group: Group
) -> Iterator[tuple[str, Place]]:
    """Each member's code, with itself or, if it is a total, with each of the regions that it adds up."""
    query = "select distinct region from marts.joint_streams where weight is not null"
    fitted = {region for (region,) in connection.execute(query).fetchall()}

    def within(place: Place) -> list[Place]:
        if place.region in fitted or place.level == "county":
            return [place]
        return [each for part in places.members(place.region) if part.has_estimates for each in within(part)]

    return ((member.region, each) for member in group.members for each in within(member))


def _drawn(connection: duckdb.DuckDBPyConnection, reported: str, asked: Row) -> dict[str | None, list[float]]:
    """By draw: all the infections under None, and under each stream those for which it has reports."""
    found = connection.execute(
        f"""
        with covered as (
            select region, week_ending, null as stream, 1 as share
            from marts.answers
            where region in (select unnest($regions)) and week_ending between $first_day and $last_day
            union all
            select region, week_ending, stream, parts.infections / greatest(answers.infections, 1e-20)
            from (
                select place as region, stream, week_ending, sum(infections) as infections
                from ({reported}) group by all
            ) as parts
            inner join marts.answers using (region, week_ending)
        ),
        sums as (
            select stream, draw, sum(infections * share) as infections, count(*) as terms
            from {draws.of_places(connection)}
            inner join covered using (region, week_ending)
            group by stream, draw
            -- Fits that were made with different settings share only their first draws.
            qualify terms = max(terms) over (partition by stream)
        )
        select stream, list(infections order by draw) from sums group by stream
        """,
        asked,
    ).fetchall()
    return dict(found)


def _note(events: int, lag: int, used: Sequence[date], weeks: Sequence[date], lacking: Sequence[str]) -> str:
    when = f"{lag} week{'s' * (lag > 1)} after" if lag else "in the same week as"
    text = f"That ratio counts {events:,} of them, reported {when} the infections, and uses "
    if len(used) < len(weeks):
        text += f"only {len(used):,} of the {len(weeks):,} weeks: {weeks_ending(used)}. The rest have none."
    else:
        text += "every week."
    if lacking:
        text += f" Some or all of those weeks lack reports from {named(lacking)}, "
        text += "whose infections are then left out too."
    return text
