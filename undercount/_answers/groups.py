"""Several places as one: which they are, the weeks that they share, and what their answer rests on."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Self

from undercount._answers.answers import Row, nearest_week
from undercount._answers.places import GROUP, Place, Places
from undercount._answers.warehouse import WarehouseError
from undercount._answers.words import day, named, some_of, weeks_ending

# From the firmest to the weakest.
BASES = (None, "own surveys", "other surveys", "assumptions")
MOST_NAMED, MOST_CAVEATS = 5, 4
_SENTENCE_END = re.compile(r"(?<=\.)(?<!\bSt\.)(?<!\bSte\.)(?<!\.[A-Z]\.) (?=[A-Z])")
# How the columns that are not estimates are made from the members'. Most are the same in all.
_COMBINED: dict[str, Callable[[list[Any]], Any]] = {
    **dict.fromkeys(("population", "new_cases", "cumulative_cases"), sum),
    **dict.fromkeys(
        ("is_extrapolated", "is_after_last_survey", "is_simulated", "includes_reinfections"), any
    ),
    **dict.fromkeys(("week_ending", "as_of", "method", "method_label", "interval_level"), max),
    **{"run_id": max, "released_on": max, "reported_through": min},
}
Spans = Mapping[str, tuple[date, date]]


@dataclass(frozen=True)
class Group:
    """Places that do not overlap. ``notes`` names those that were asked for and lie within another."""

    members: Sequence[Place]
    notes: Sequence[str] = ()

    @classmethod
    def of(cls, asked: Sequence[Place], places: Places) -> Self:
        members, notes = [], []
        for place in dict.fromkeys(asked):
            if whole := next((each for each in places.above(place) if each in asked), None):
                notes.append(f"{place.label} lies within {whole.in_a_sentence}, so it is counted once.")
                continue
            members.append(place)
            if asked.count(place) > 1:
                notes.append(f"{place.label} was given more than once, and is counted once.")
        return cls(members, notes)

    @property
    def regions(self) -> list[str]:
        return [each.region for each in self.members]

    @property
    def place(self) -> Place:
        if len(self.members) == 1:
            return self.members[0]
        parents, names = {each.parent for each in self.members}, [each.label for each in self.members]
        parent = parents.pop() if len(parents) == 1 else None
        label = named([each.in_a_sentence for each in self.members], MOST_NAMED)
        if parent and all(each.level == "county" for each in self.members):
            state = self.members[0].label.removeprefix(f"{self.members[0].name}, ")
            label = f"{some_of([each.name for each in self.members], most=MOST_NAMED)} ({state})"
        name = named(names, len(names))
        return Place("+".join(self.regions), name, f"{label} together", GROUP, parent, None, None)

    def lacking(self, spans: Spans, weeks: Sequence[date], what: str = "estimate") -> list[str]:
        """A sentence for the members whose estimates, from the first week to the last, lack some of these."""
        missing = defaultdict(list)
        for place in self.members:
            first, last = spans[place.region]
            if outside := tuple(week for week in weeks if not first <= week <= last):
                missing[outside].append(place.in_a_sentence)
        return [
            f"There is no {what} for {named(names)} in {weeks_ending(outside)}."
            for outside, names in missing.items()
        ]

    def week(self, spans: Spans, asked: date | None, what: str = "estimate") -> tuple[date, list[str]]:
        """The week that holds a date, or else the nearest that all have, with a note if some go on."""
        firsts, lasts = zip(*(spans[region] for region in self.regions), strict=True)
        first, last = max(firsts), min(lasts)
        remedy = f"All have the weeks ending {first} to {last}" if first <= last else "They share no week"
        week = last if asked is None else min(max(saturday_of(asked), min(firsts)), max(lasts))
        is_outside = asked is None or week != saturday_of(asked)
        if first > last or not (first <= week <= last or is_outside):
            problems = " ".join(self.lacking(spans, [week], what))
            raise WarehouseError(f"{problems} {remedy}: choose another --date, or other places.")
        ended = [each.in_a_sentence for each in self.members if spans[each.region][1] == last]
        notes = [f"The estimates for {named(ended)} end on {day(last)}."]
        return nearest_week([first, last], week) if is_outside else week, notes * (
            is_outside and week >= last < max(lasts)
        )

    def caveat(self, rows: Sequence[Row]) -> str:
        """What all the members' caveats say, and then under their names what only some do."""
        said: dict[str, list[str]] = defaultdict(list)
        labels = {each.region: each.label for each in self.members}
        for row in sorted(rows, key=lambda row: (row["fit_status"] == "ok", -BASES.index(row["basis"]))):
            for sentence in dict.fromkeys(sentences(row["caveat"] or "")):
                said[sentence].append(labels[row["region"]])
        clauses: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for sentence, names in said.items():
            clauses[() if len(names) == len(rows) else tuple(names)].append(sentence)
        texts, own = clauses.pop((), []), list(clauses.items())
        texts += [f"{named(names, MOST_NAMED)}: {' '.join(text)}" for names, text in own[:MOST_CAVEATS]]
        if others := list(dict.fromkeys(name for names, _ in own[MOST_CAVEATS:] for name in names)):
            texts.append(f"marts.answers has further caveats for {named(others)}.")
        return " ".join(texts)

    def described(self, rows: Sequence[Row]) -> Row:
        """The members' rows for one week as one, with no estimate yet."""
        place, row = self.place, dict.fromkeys(rows[0])
        for name, combine in _COMBINED.items():
            if name in row and None not in (values := [each[name] for each in rows]):
                row[name] = combine(values)
        return row | {
            "region": place.region,
            "name": rows[0]["name"] if len(rows) == 1 else place.name,
            "level": place.level,
            "parent": place.parent,
            "fit_status": "ok" if all(each["fit_status"] == "ok" for each in rows) else "warning",
            "basis": weakest(rows),
            "caveat": self.caveat(rows),
        }


def weakest(rows: Sequence[Row]) -> str | None:
    return max((row["basis"] for row in rows), key=BASES.index)


def sentences(text: str) -> list[str]:
    return list(filter(None, _SENTENCE_END.split(text)))


def saturday_of(when: date) -> date:
    """The last day of its week."""
    return date.fromordinal(min(when.toordinal() + (5 - when.weekday()) % 7, date(9999, 12, 25).toordinal()))
