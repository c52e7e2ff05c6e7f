"""The answer for a place and a date."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal

import duckdb

from undercount._answers import history, warehouse
from undercount._answers.dates import read_date
from undercount._answers.places import Place, Places, read_places
from undercount._answers.rules import source
from undercount._answers.warehouse import WarehouseError
from undercount._answers.words import bounds, day, people, percent, ratio

Row = dict[str, Any]
Role = Literal["text", "figure", "interval"]
NO_ESTIMATES = "No method has made an estimate in this warehouse yet. Run `undercount refresh`."
# Reinfections are mentioned once they add this much, as the sentence's figures then do not multiply out.
NOTICEABLE_REINFECTIONS = 0.02


@dataclass(frozen=True)
class Answer:
    """A place's row of ``marts.answers``. ``last_reported`` is its last row with cases, if earlier."""

    place: Place
    row: Row
    asked: date | None = None
    last_reported: Row | None = None
    citation: str = ""

    def phrases(self) -> Iterator[tuple[Role, str]]:
        """The sentence in pieces, so that a page can set its figures apart."""
        row = self.row
        level = "" if row["interval_level"] is None else f"{row['interval_level']:.0%} interval "
        since = f" since {day(row['counted_from'])}" if row["counted_from"] else ""
        yield "text", f"{'In simulated data, by' if row['is_simulated'] else 'By'} {day(row['as_of'])}, "
        if row["people_infected"] is None:
            yield "text", f"{self.place.in_a_sentence} had had "
            yield "figure", f"{people(row['cumulative_infections'])} infections"
            yield "text", since
            yield from _interval(row, "cumulative_infections", people, level)
        else:
            count = people(row["people_infected"])
            yield "figure", f"{count} {'person' if count == '1' else 'people'}"
            yield "text", f" in {self.place.in_a_sentence} had been infected{since}"
            yield from _interval(row, "people_infected", people, level)
            yield "text", ", or "
            yield "figure", percent(row["ever_infected_share"])
            yield "text", " of the population"
            yield from _interval(row, "ever_infected_share", percent)
        if row["undercount_factor"] is not None:
            yield "text", ": "
            yield from _per_case(row)
        elif self.last_reported:
            yield "text", f"; when case reports ended, on {day(self.last_reported['as_of'])}, there were "
            yield from _per_case(self.last_reported)
        else:
            yield "text", ", with no reported cases to compare"
        yield "text", "."

    @property
    def sentence(self) -> str:
        return "".join(text for _, text in self.phrases())

    @property
    def is_outside(self) -> bool:
        """Whether the date asked for lies in a week with no estimate, so that the nearest week stands in."""
        return self.asked is not None and not 0 <= (self.row["week_ending"] - self.asked).days < 7

    @property
    def week_note(self) -> str:
        """Which week was used, and why."""
        week = f"the week ending {day(self.row['week_ending'])}"
        if self.asked is None:
            return f"This is {week}, the latest with an estimate."
        if self.is_outside:
            return f"There is no estimate for {day(self.asked)}; this is the nearest, {week}."
        if self.asked == self.row["week_ending"]:
            return f"This is {week}."
        return f"This is {week}, which holds {day(self.asked)}."


def _interval(row: Row, column: str, write: Callable[[float], str], name: str = "") -> list[tuple[Role, str]]:
    span = bounds(row, column, write)
    return [("text", " "), ("interval", f"({name}{span})")] if span else []


def _per_case(row: Row) -> Iterator[tuple[Role, str]]:
    repeats = row["cumulative_infections"] / (row["people_infected"] or row["cumulative_infections"] or 1) - 1
    cases = row["cumulative_cases"]
    yield "figure", f"{ratio(row['undercount_factor'])} infections"
    yield from _interval(row, "undercount_factor", ratio)
    yield "text", ", counting reinfections," if repeats > NOTICEABLE_REINFECTIONS else ""
    yield "text", " for the " if cases == 1 else " for each of the "
    yield "figure", f"{cases:,} reported case{'' if cases == 1 else 's'}"


def weeks(connection: duckdb.DuckDBPyConnection, region: str, method: str | None = None) -> list[Row]:
    """A region's rows, oldest first. There are none if it has no estimate."""
    return _rows(connection, source(connection, method), region)


def _rows(connection: duckdb.DuckDBPyConnection, answers: str, region: str) -> list[Row]:
    result = connection.execute(f"from {answers} where region = ? order by week_ending", [region])
    columns = [column[0] for column in result.description]
    return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]


def nearest_week(endings: Sequence[date], asked: date) -> date:
    # Wednesday, three days before a week ends, is nearer to each of its days than any other week's is.
    return min(endings, key=lambda ending: abs((ending - asked).days - 3))


def for_date(place: Place, rows: Sequence[Row], asked: date | None) -> Answer:
    """The week that holds a date, or else the nearest. Without a date, the latest."""
    by_week = {row["week_ending"]: row for row in rows}
    row = rows[-1] if asked is None else by_week[nearest_week(list(by_week), asked)]
    reported = [other for other in rows if other["undercount_factor"] is not None]
    has_ended = reported and reported[-1]["week_ending"] < row["week_ending"]
    return Answer(place, row, asked, reported[-1] if has_ended else None)


def why_unanswered(connection: duckdb.DuckDBPyConnection, place: Place) -> str:
    fits = connection.execute(
        "select method, reason from marts.fit_diagnostics where region = ? and reason is not null",
        [place.region],
    ).fetchall()
    reasons = dict(fits)
    for method, label in warehouse.methods(connection).select("method, label").fetchall():
        if method in reasons:
            return f"There is no estimate for {place.in_a_sentence}. {label}: {reasons[method]}"
    remedy = "undercount refresh --counties" if place.level == "county" else "undercount refresh"
    return f"There is no estimate for {place.in_a_sentence}: no method was run on it. Try `{remedy}`."


def lead_place(connection: duckdb.DuckDBPyConnection, places: Places) -> Place | None:
    """The most populous place with an answer, which is the total if there is one."""
    answered = connection.execute(
        f"select region from {source(connection)} group by region order by max(population) desc, region"
    ).fetchall()
    regions = [region for (region,) in answered]
    return next((places[region] for region in regions if places[region].parent not in regions), None)


def answer(
    connection: duckdb.DuckDBPyConnection,
    place: str | None = None,
    when: str | date | None = None,
    run: int | None = None,
) -> Answer:
    """The answer for a place and a date as typed: by default the largest place, and its latest week.

    With ``run``, it is the answer as that run published it.

    Raises
    ------
    WarehouseError
        With a message for the user, if the place or date cannot be read or the place has no estimate.
    """
    asked = read_date(when) if isinstance(when, str) else when
    places = read_places(connection)
    if run is not None:
        places = Places(history.places(connection) | places)
    found = lead_place(connection, places) if place is None else places.find(place)
    if found is None:
        raise WarehouseError(NO_ESTIMATES)
    if run is None:
        rows = weeks(connection, found.region)
    elif found.level == "county":
        raise WarehouseError(
            f"{found.label} is a county, and no history of counties is kept. Leave out --run for its latest "
            "answer; marts.run_summaries has each run's totals."
        )
    else:
        past = history.published_by(connection, source(connection), found.region, run)
        rows = _rows(connection, past, found.region)
    if not rows:
        raise WarehouseError(why_unanswered(connection, found))
    return cited(connection, for_date(found, rows, asked), run)


def cited(connection: duckdb.DuckDBPyConnection, answer: Answer, run: int | None = None) -> Answer:
    return replace(answer, citation=history.citation(connection, answer.row, run))
