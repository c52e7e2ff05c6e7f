"""The answer for a place and a date."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Literal

import duckdb

from undercount._answers import history, warehouse
from undercount._answers.dates import read_asked
from undercount._answers.places import GROUP, Place, Places, read_places
from undercount._answers.rules import source
from undercount._answers.warehouse import WarehouseError
from undercount._answers.words import (
    bounds,
    chance,
    day,
    one_in,
    people,
    percent,
    ratio,
    time_span,
    with_interval,
)

Row = dict[str, Any]
Role = Literal["text", "figure", "interval"]
NO_ESTIMATES = "No method has made an estimate in this warehouse yet. Run `undercount refresh`."
# Reinfections are mentioned once they add this much, as the sentence's figures then do not multiply out.
NOTICEABLE_REINFECTIONS = 0.02
# With this chance or more, infections are called rising, or falling.
LIKELY = 0.8
NO_TREND = "no clear trend"
# Reports that are older than this, by the calendar or beside other places', are no longer news.
CURRENT_DAYS = 28


@dataclass(frozen=True)
class Answer:
    """A place's row of ``marts.answers``.

    Parameters
    ----------
    last_reported
        Its last row with cases, if earlier.
    is_latest
        It is the place's last week with an estimate, which is what "latest" means everywhere.
    is_current
        It is the latest, and the place's reports are about as recent as any.
    replayed
        The day as of which the run read its sources, if it was given one.
    notes
        What was asked for and is counted once, or has no estimate. They also lead its caveat.
    """

    place: Place
    row: Row
    asked: date | None = None
    last_reported: Row | None = None
    citation: str = ""
    is_latest: bool = False
    is_current: bool = False
    replayed: date | None = None
    notes: Sequence[str] = ()

    def paragraphs(self, today: date) -> list[str]:
        """The week leads if it is current, and otherwise the running total. Then the method, caveat and run.

        If another week stands in for the one asked about, that comes first.
        """
        week, total, grounds = [self.the_week, self.age(today)], [self.sentence, self.repeats], self.grounds
        figures = [*week, *total] if self.is_current else [*total, *week]
        if self.is_outside:
            figures.insert(0, self.week_note)
        elif not self.is_current:
            grounds = f"{self.week_note} {grounds}"
        return [*filter(None, figures), grounds]

    @property
    def grounds(self) -> str:
        parts = f"Method: {self.row['method_label']}.", self.row["caveat"], self.citation
        return " ".join(filter(None, parts))

    def phrases(self) -> Iterator[tuple[Role, str]]:
        """The sentence in pieces, so that a page can set its figures apart."""
        row = self.row
        level = level_name(row)
        since = f" since {day(row['counted_from'])}" if row["counted_from"] else ""
        yield "text", f"{'In simulated data, by' if row['is_simulated'] else 'By'} {day(row['as_of'])}, "
        if row["people_infected"] is None:
            yield "text", f"{self.place.in_a_sentence} had had "
            yield "figure", f"{people(row['cumulative_infections'])} infections"
            yield "text", since
            yield from interval_phrases(row, "cumulative_infections", people, level)
        else:
            count = people(row["people_infected"])
            yield "figure", f"{count} {'person' if count == '1' else 'people'}"
            yield "text", f" in {self.place.in_a_sentence} had been infected{since}"
            yield from interval_phrases(row, "people_infected", people, level)
            yield "text", ", or "
            yield "figure", percent(row["ever_infected_share"])
            yield "text", " of the population"
            yield from interval_phrases(row, "ever_infected_share", percent)
        if row["undercount_factor"] is not None:
            yield "text", ": "
            yield from _per_case(row)
        elif self.last_reported and not self.is_current:
            yield "text", f"; when case reports ended, on {day(self.last_reported['as_of'])}, there were "
            yield from _per_case(self.last_reported)
        elif not self.last_reported and self.place.level != GROUP:
            yield "text", ", with no reported cases to compare"
        yield "text", "."

    @property
    def sentence(self) -> str:
        return "".join(text for _, text in self.phrases())

    @property
    def repeats(self) -> str:
        """Who was infected lately, and who more than once. Only some fits give them."""
        row = self.row
        if row.get("reinfected_share") is None:
            return ""
        return (
            f"By then {with_interval(row, 'reinfected_share')} of the population had been infected twice or "
            f"more, and {with_interval(row, 'recently_infected_share')} within the last 26 weeks."
        )

    def week_phrases(self) -> Iterator[tuple[Role, str]]:
        """Its infections, how many would test positive, and the trend. Only some fits give them."""
        row = self.row
        if row.get("prevalence") is None:
            return
        count, share = people(row["infections"]), one_in(row["prevalence"])
        yield "text", f"In {'simulated data, in ' if row['is_simulated'] else ''}the week ending "
        yield "text", f"{day(row['week_ending'])}, {self.place.in_a_sentence} had "
        yield "figure", f"{count} new infection{'' if count == '1' else 's'}"
        yield from interval_phrases(row, "infections", people, level_name(row))
        yield "text", ", and about " if share.startswith("1") else ", and "
        yield "figure", share
        yield "text", " would test positive"
        yield from interval_phrases(row, "prevalence", one_in)
        yield "text", "."
        if row["chance_rising"] is not None:
            yield from _trend(row["chance_rising"])

    @property
    def the_week(self) -> str:
        return "".join(text for _, text in self.week_phrases())

    def age(self, today: date) -> str:
        """How old the reports are, if this is the latest week."""
        row = self.row
        if not self.is_latest or (last := row.get("reported_through")) is None:
            return ""
        # A fit that was kept from before a replay is no part of it.
        replayed = self.replayed if self.replayed and self.replayed >= last else None
        days = (today - last).days
        whose = "Its state's" if self.place.level == "county" else "The"
        parts = [
            f"This is a replay, of the sources as they stood on {day(replayed)}." if replayed else "",
            f"{whose} data end with the week ending {day(last)}"
            + (f", {time_span(days)} before today" if days > 0 else "")
            + (f", and were released on {day(row['released_on'])}." if row["released_on"] else "."),
            "Much may have changed since." if days > CURRENT_DAYS and not replayed else "",
            "Few of that week's infections are reported yet, so it is extrapolated and will be revised."
            if row["is_extrapolated"]
            else "",
        ]
        return " ".join(filter(None, parts))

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


def level_name(row: Row) -> str:
    return "" if row["interval_level"] is None else f"{row['interval_level']:.0%} interval "


def trend_word(rising: float) -> str:
    """What a chance that infections are rising is called."""
    if round(1 - LIKELY, 9) < rising < LIKELY:
        return NO_TREND
    return "likely rising" if rising >= LIKELY else "likely falling"


def _trend(rising: float) -> Iterator[tuple[Role, str]]:
    word = trend_word(rising)
    if word == NO_TREND:
        # Rounding alone must not carry a chance across a threshold.
        rising = min(max(rising, 1.01 - LIKELY), LIKELY - 0.01)
    yield "text", " Infections had " if word == NO_TREND else " Infections were "
    yield "figure", word
    yield "text", f": the chance that they were rising is {chance(rising)}."


def interval_phrases(
    row: Row, column: str, write: Callable[[float], str], name: str = ""
) -> list[tuple[Role, str]]:
    span = bounds(row, column, write)
    return [("text", " "), ("interval", f"({name}{span})")] if span else []


def _per_case(row: Row) -> Iterator[tuple[Role, str]]:
    repeats = row["cumulative_infections"] / (row["people_infected"] or row["cumulative_infections"] or 1) - 1
    cases = row["cumulative_cases"]
    yield "figure", f"{ratio(row['undercount_factor'])} infections"
    yield from interval_phrases(row, "undercount_factor", ratio)
    yield "text", ", counting reinfections," if repeats > NOTICEABLE_REINFECTIONS else ""
    yield "text", " for the " if cases == 1 else " for each of the "
    yield "figure", f"{cases:,} reported case{'' if cases == 1 else 's'}"


def weeks(connection: duckdb.DuckDBPyConnection, region: str, method: str | None = None) -> list[Row]:
    """A region's rows, oldest first. There are none if it has no estimate."""
    return _rows(connection, source(connection, method), region)


def _rows(connection: duckdb.DuckDBPyConnection, answers: str, region: str) -> list[Row]:
    return rows_of(connection, f"from {answers} where region = ? order by week_ending", [region])


def rows_of(connection: duckdb.DuckDBPyConnection, query: str, parameters: object) -> list[Row]:
    result = connection.execute(query, parameters)
    columns = [column[0] for column in result.description]
    return [dict(zip(columns, row, strict=True)) for row in result.fetchall()]


def nearest_week(endings: Sequence[date], asked: date) -> date:
    # Wednesday, three days before a week ends, is nearer to each of its days than any other week's is.
    return min(endings, key=lambda ending: abs((ending - asked).days - 3))


def for_date(place: Place, rows: Sequence[Row], asked: date | None, newest: date | None = None) -> Answer:
    """The week that holds a date, or else the nearest. Without a date, the latest.

    ``newest`` is any place's last week. Without it, no answer is current.
    """
    by_week = {row["week_ending"]: row for row in rows}
    row = rows[-1] if asked is None else by_week[nearest_week(list(by_week), asked)]
    reported = [other for other in rows if other["undercount_factor"] is not None]
    has_ended = reported and reported[-1]["week_ending"] < row["week_ending"]
    is_latest = row is rows[-1]
    return Answer(
        place,
        row,
        asked,
        reported[-1] if has_ended else None,
        is_latest=is_latest,
        is_current=is_latest and newest is not None and is_up_to_date(row, newest),
    )


def why_unanswered(connection: duckdb.DuckDBPyConnection, place: Place) -> str:
    fits = connection.execute(
        "select method, reason from marts.fit_diagnostics where region = ? and reason is not null",
        [place.region],
    ).fetchall()
    reasons = dict(fits)
    for method, label in warehouse.methods(connection).select("method, label").fetchall():
        if method in reasons:
            return f"There is no estimate for {place.in_a_sentence}. {label}: {reasons[method]}"
    flag = " --counties" if place.level == "county" else " --methods joint --world" if place.is_abroad else ""
    remedy = f"undercount refresh{flag}"
    return f"There is no estimate for {place.in_a_sentence}: no method was run on it. Try `{remedy}`."


def lead_place(connection: duckdb.DuckDBPyConnection, places: Places) -> Place | None:
    """The most populous place with an answer, which is the total if there is one.

    The world leads only where no US state has an answer, so that adding it changes no default.
    """
    answered = connection.execute(
        f"select region from {source(connection)} group by region order by max(population) desc, region"
    ).fetchall()
    regions = [region for (region,) in answered]
    if any(places[region].parent == "US" for region in regions):
        regions = [region for region in regions if not places[region].is_abroad]
    return next((places[region] for region in regions if places[region].parent not in regions), None)


def answer(
    connection: duckdb.DuckDBPyConnection,
    place: str | None = None,
    when: str | date | None = None,
    run: int | None = None,
    places: Places | None = None,
) -> Answer:
    """The answer for a place and a date as typed: by default the largest place, and its latest week.

    With ``run``, it is the answer as that run published it.

    Raises
    ------
    WarehouseError
        With a message for the user, if the place or date cannot be read or the place has no estimate.
    """
    asked = read_asked(when)
    places = places or read_places(connection)
    if run is not None:
        places = Places(history.places(connection) | places)
    found = lead_place(connection, places) if place is None else places.find(place)
    if found is None:
        raise WarehouseError(NO_ESTIMATES)
    table = source(connection)
    if run is not None and found.level == "county":
        raise WarehouseError(
            f"{found.label} is a county, and no history of counties is kept. Leave out --run for its latest "
            "answer; marts.run_summaries has each run's totals."
        )
    if run is not None:
        table = history.published_by(connection, table, found.region, run)
    if not (rows := _rows(connection, table, found.region)):
        raise WarehouseError(why_unanswered(connection, found))
    dated = for_date(found, rows, asked, newest_week(connection, table))
    return replace(
        dated,
        citation=history.citation(connection, dated.row, run),
        replayed=history.replayed_day(connection, run),
    )


def newest_week(connection: duckdb.DuckDBPyConnection, answers: str) -> date:
    [(newest,)] = connection.execute(f"select max(week_ending) from {answers}").fetchall()
    return newest


def is_up_to_date(row: Row, newest: date) -> bool:
    if row.get("prevalence") is None:
        return False
    return bool((newest - (row["reported_through"] or row["week_ending"])).days <= CURRENT_DAYS)
