"""Any question to the estimates: the one way in for the command, the module and the explorer."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import duckdb

from undercount._answers import ages, answers, history, periods, sums
from undercount._answers.answers import Answer, Row, rows_of
from undercount._answers.cities import city_of
from undercount._answers.dates import read_asked
from undercount._answers.groups import Group, Spans
from undercount._answers.places import Place, Places, UnknownPlace, read_places
from undercount._answers.rules import source
from undercount._answers.warehouse import WarehouseError, has_table
from undercount._answers.words import some_of


@dataclass(frozen=True)
class Question:
    """As typed. With no place it is about the largest, and with no date or period about the latest week.

    Each of ``others`` is the words that followed one ``--and``: a place, or several.
    """

    place: str | None = None
    others: Sequence[Sequence[str]] = ()
    when: str | date | None = None
    start: str | date | None = None
    end: str | date | None = None
    age: str | None = None
    run: int | None = None

    @property
    def is_period(self) -> bool:
        return self.start is not None or self.end is not None


def ask(connection: duckdb.DuckDBPyConnection, question: Question, places: Places | None = None) -> Answer:
    """``places`` are the warehouse's, if they have been read already.

    Raises
    ------
    WarehouseError
        With a message for the user, if the question cannot be read or a place or week has no estimate.
    """
    places = places or read_places(connection)
    if not (question.others or question.is_period or question.age is not None):
        try:
            alone = answers.answer(connection, question.place, question.when, question.run, places)
            notes = places.mistakable(question.place or "", alone.place)
            return _noted(alone, notes) if notes else alone
        except UnknownPlace as error:
            if not error.is_group:
                raise
    if question.run is not None:
        raise WarehouseError(
            "Earlier runs' draws and ages are not kept, so --run goes with one place and one --date only."
        )
    if question.is_period and question.when is not None:
        raise WarehouseError("Give either --date for one week, or --from and --to for a period.")
    group = Group.of(_find(connection, places, question), places)
    if len(group.members) == 1 and not question.is_period and question.age is None:
        return _noted(
            answers.answer(connection, group.place.region, question.when, places=places), group.notes
        )

    table, what = source(connection), "estimate"
    spans = _spans_of_joint(connection, table, group)
    if age := question.age is not None and ages.read_age_group(connection, question.age):
        table, what = ages.table(table, age), ages.WHAT
        spans = _spans(connection, table, group)
        if lacking := [each for each in group.members if each.region not in spans]:
            raise WarehouseError(" ".join(map(ages.why_none, lacking)))

    def on(week: date) -> Row:
        query = f"""
            from {table} where region in (select unnest($1)) and week_ending = $2
            order by list_position($1, region)
        """
        rows = rows_of(connection, query, [group.regions, week])
        return ages.summed(connection, group, rows, age) if age else sums.summed(connection, group, rows)

    found: Answer
    latest = min(spans[region][1] for region in group.regions)
    if question.is_period:
        start, end = read_asked(question.start, is_start=True), read_asked(question.end)
        if start is None and question.start is not None:
            start = latest
        weeks, notes = periods.weeks_of(group, spans, start, end, what)
        if age:
            found = ages.AgeAnswer(
                group.place, on(weeks[-1]) | ages.totals(connection, table, group, weeks, age)
            )
        else:
            totals, streams = periods.totals(connection, table, places, group, weeks)
            found = periods.PeriodAnswer(group.place, on(weeks[-1]) | totals, streams=streams)
    else:
        asked = read_asked(question.when)
        week, notes = group.week(spans, asked, what)
        row, is_latest = on(week), week == latest
        is_current = is_latest and answers.is_up_to_date(row, answers.newest_week(connection, table))
        kind = ages.AgeAnswer if age else Answer
        found = kind(group.place, row, asked, is_latest=is_latest, is_current=is_current)
    found = replace(
        found, citation=history.citation(connection, found.row), replayed=history.replayed_day(connection)
    )
    if len(group.members) > 1 and (city := city_of(group.regions)):
        label = f"{city.name} (its {len(group.members)} counties together)"
        found = replace(found, place=replace(found.place, label=label))
    return _noted(found, [*places.mistakable(question.place or "", group.place), *group.notes, *notes])


def _noted(answer: Answer, notes: Sequence[str]) -> Answer:
    """The notes also lead its caveat, so that the row alone has them."""
    caveat = " ".join(filter(None, [*notes, answer.row["caveat"]]))
    return replace(answer, row=answer.row | {"caveat": caveat}, notes=tuple(notes))


def _find(connection: duckdb.DuckDBPyConnection, places: Places, question: Question) -> list[Place]:
    if question.place is None and question.others:
        raise WarehouseError("Name the first place before --and, like `estimate OH --and IN`.")
    if question.place is not None:
        others = (place for words in question.others for place in _one_or_several(places, words))
        return [*places.find_all(question.place), *others]
    if (lead := answers.lead_place(connection, places)) is None:
        raise WarehouseError(answers.NO_ESTIMATES)
    return [lead]


def _one_or_several(places: Places, words: Sequence[str]) -> list[Place]:
    """ "New York" is one place, and "IN MI" two."""
    found, errors = [], []
    for word in words:
        try:
            found += places.find_all(word)
        except UnknownPlace as error:
            errors.append(error)
    try:
        whole = places.find_all(" ".join(words))
    except UnknownPlace as error:
        if not errors:
            return found
        raise (errors[0] if len(found) >= len(errors) and not error.is_ambiguous else error) from None
    if len(words) > 1 and not errors and len(whole) == 1:
        raise WarehouseError(
            f'"{" ".join(words)}" could be {whole[0].label}, or {len(words)} places. '
            f"Give --and {whole[0].region} for the one, or an --and for each of the others."
        )
    return whole


def _spans(connection: duckdb.DuckDBPyConnection, table: str, group: Group) -> Spans:
    query = f"""
        select region, min(week_ending), max(week_ending) from {table}
        where method = 'joint' and region in (select unnest(?)) group by region
    """
    return {
        region: (first, last) for region, first, last in connection.execute(query, [group.regions]).fetchall()
    }


def _spans_of_joint(connection: duckdb.DuckDBPyConnection, table: str, group: Group) -> Spans:
    """Each member's first and last week. All must have joint's draws."""
    spans = _spans(connection, table, group)
    if unanswered := [each for each in group.members if not each.has_estimates]:
        raise WarehouseError(" ".join(answers.why_unanswered(connection, each) for each in unanswered))
    drawn: set[str] = set()
    for source_table in ("marts.joint_draws", "estimates.joint_county_draws"):
        if has_table(connection, *source_table.split(".")):
            query = f"select distinct region from {source_table} where region in (select unnest(?))"
            drawn.update(region for (region,) in connection.execute(query, [group.regions]).fetchall())
    if lacking := [each.label for each in group.members if each.region not in drawn & spans.keys()]:
        raise WarehouseError(
            "A period, a group or an age needs the joint model's draws, and this warehouse has none for "
            f"{some_of(lacking)}. Run `undercount refresh --methods joint`; if that fit fails, "
            "`undercount status` says why."
        )
    return spans
