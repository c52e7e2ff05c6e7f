"""One line on how far to trust a number, from its basis and the tests that apply to its place and date."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import Enum

import pandas as pd
import streamlit as st

from app import data, record
from app.parts.evidence import checks, predictions, typical_factor
from app.widgets.text import plain
from undercount._answers.answers import LIKELY, NO_TREND, Answer, trend_word
from undercount._answers.groups import sentences
from undercount._answers.places import GROUP, Place
from undercount._answers.words import interval_name, named, significant

# A survey tests the dates this near to it, which is as long as it counts as their basis.
NEAR = timedelta(weeks=26)
# For good evidence: the fewest results, and the most by which a number's upper bound may multiply its lower.
FEWEST_RESULTS, WIDEST_INTERVAL = 5, 2
# The largest typical miss, as a factor, and the least share of results inside the interval.
GOOD_MISS, GOOD_COVERAGE = 1.25, 0.85
FAIR_MISS, FAIR_COVERAGE = 1.5, 0.75
LISTED_PLACES = 5


class Grade(Enum):
    """Its words and colour."""

    GOOD = "Good evidence", "green"
    FAIR = "Some evidence", "yellow"
    WEAK = "Weak evidence", "orange"
    UNTESTED = "Untested", "orange"
    NO_CALL = "No call", "gray"
    CARE = "Use with care", "orange"
    WRONG = "Do not quote", "red"


@dataclass(frozen=True)
class Trust:
    grade: Grade
    why: str

    def given(self, *fit_statuses: str) -> "Trust":
        """No score outweighs a warning on the fit."""
        is_sound = set(fit_statuses) == {"ok"}
        return self if is_sound else Trust(Grade.CARE, f"The fit has a warning. {self.why}")

    def markdown(self, subject: str = "") -> str:
        words, colour = self.grade.value
        label = f"{subject}: {words.lower()}" if subject else words
        icon = ":material/warning: " if self.grade in (Grade.CARE, Grade.WRONG) else ""
        return f":{colour}-badge[{icon}{label}] {plain(self.why)}"


def grade_of(miss: float, coverage: float, *, may_be_good: bool = False) -> Grade:
    """A method that gives no interval has a coverage of 0."""
    if may_be_good and miss <= GOOD_MISS and coverage >= GOOD_COVERAGE:
        return Grade.GOOD
    return Grade.FAIR if miss <= FAIR_MISS and coverage >= FAIR_COVERAGE else Grade.WEAK


def missed_by(results: pd.DataFrame) -> str:
    """With an example of the size of these results, since a percentage would pass for percentage points."""
    factor, found = typical_factor(results), float(f"{100 * results['positive_share'].median():.1g}")
    low, high = significant(found / factor, 2), significant(found * factor, 2)
    guesses = f"{low}% or {high}%" if found * factor < 100 else f"{low}%"
    return f"by a factor of {factor:.2f} (as if it said {guesses} where a survey found {found:g}%)"


def _near(method: str, region: str, first: date, last: date) -> pd.DataFrame:
    """The results that the method had not seen, of a region or its members, near these dates."""
    results = predictions(method, region)
    is_near = results["survey_date"].between(pd.Timestamp(first - NEAR), pd.Timestamp(last + NEAR))
    return results[is_near & results["is_held_out"].astype(bool)]


def _basis(answer: Answer) -> str | None:
    """An earlier release stored none."""
    row = answer.row
    return row.get("basis") or ("assumptions" if row["is_after_last_survey"] else None)


def _rests_on(answer: Answer) -> str:
    place, row = answer.place, answer.row
    lender = data.region_name(place.parent) if place.level == "county" and place.parent else "other places"
    borrowed = f"The level is borrowed from surveys of {lender}."
    if place.level == GROUP or any(each.level != "county" for each in data.places().members(place.region)):
        borrowed = "Some or all of the places in this total borrow their level from the surveys of others."
    some = "some of these weeks" if row.get("weeks", 1) > 1 else "this date"
    return {
        "own surveys": "The level rests on surveys made here.",
        "other surveys": borrowed,
        "assumptions": f"No survey sets the level for {some}, so it rests on assumptions.",
    }.get(_basis(answer) or "", "")


def _tests(answer: Answer, members: Sequence[Place]) -> tuple[pd.DataFrame, str, bool]:
    """The results that apply, where they are from in words, and whether every member has its own."""
    row = answer.row

    def found(places: Sequence[Place]) -> dict[Place, pd.DataFrame]:
        dates = row.get("first_day") or row["as_of"], row["as_of"]
        near = {place: _near(row["method"], place.region, *dates) for place in dict.fromkeys(places)}
        return {place: results for place, results in near.items() if len(results)}

    def names(places: Iterable[Place]) -> str:
        return named([place.in_a_sentence for place in places], most=LISTED_PLACES)

    if own := found(members):
        is_own = len(own) == len(set(members))
        here = "from around the world" if answer.place.level == "world" else "from here"
        return pd.concat(own.values()), here if is_own else f"from {names(own)} alone", is_own
    parents = [parent for each in members if (parent := data.places().get(each.parent or ""))]
    if _basis(answer) == "assumptions" or not (above := found(parents)):
        return pd.DataFrame(), "", False
    are_counties = all(each.level == "county" for each in members)
    return (
        pd.concat(above.values()),
        f"from {names(above)} as a whole" if are_counties else "elsewhere",
        False,
    )


def _tested(answer: Answer, members: Sequence[Place], is_total: bool) -> Trust:
    row, basis = answer.row, _basis(answer)
    results, where, is_own = _tests(answer, members)
    when = "these weeks" if row.get("weeks", 1) > 1 else "this date"
    if results.empty:
        if basis == "assumptions":
            return Trust(Grade.UNTESTED, "Quote the interval, not the middle figure alone.")
        return Trust(Grade.UNTESTED, f"No survey that the method had not seen is within 6 months of {when}.")

    # Antibodies measure a running total, and swabs a week's infections.
    direct = (results["kind"] == "antibody") == is_total
    is_direct = direct.all() or direct.sum() >= FEWEST_RESULTS
    results = results[direct == is_direct]
    column = "ever_infected_share" if is_total else "infections"
    lower, upper = row[f"{column}_lower"], row[f"{column}_upper"]
    may_be_good = (
        basis == "own surveys"
        and is_own
        and is_direct
        and len(results) >= FEWEST_RESULTS
        and not (row["is_extrapolated"] or row["is_after_last_survey"])
        and lower is not None
        and upper <= WIDEST_INTERVAL * lower
    )
    count, held = len(results), int(results["is_covered"].sum())
    grade = grade_of(typical_factor(results), held / count, may_be_good=may_be_good)
    why = (
        f"Tested on {count:,} unseen survey result{'s' * (count > 1)} {where} within 6 months of {when}, "
        f"the method {'typically ' * (count > 1)}missed {missed_by(results)}, and its "
        f"{interval_name(results)} held {held:,} of {count:,}."
    )
    if not is_direct:
        measured = "current infection" if is_total else "running totals"
        why = (
            f"Surveys measure {measured}, so they test this figure only in part. Near {when} the method "
            f"typically missed those {where} by a factor of {typical_factor(results):.2f}, and its "
            f"{interval_name(results)} held {held:,} of {count:,}."
        )
    if row["method"] == "joint" and basis == "own surveys" and is_own:
        why += " The test withheld the surveys made here, but this figure uses them."
    return Trust(Grade.WEAK if basis == "assumptions" else grade, why)


def _fault(answer: Answer) -> Trust | None:
    row = answer.row
    if "below the reported cases, so do not quote it" in row["caveat"]:
        return Trust(Grade.WRONG, "Fewer infections than cases were estimated.")
    checked = checks(row["method"], answer.place.region)
    if len(failed := checked.loc[~checked["passed"], "detail"]):
        first = sentences(failed.iloc[0])[0]
        return Trust(Grade.CARE, f"The fit failed {len(failed)} of its {len(checked)} checks. {first}")
    return None if row["fit_status"] == "ok" else Trust(Grade.CARE, "The fit has a warning.")


def of_level(answer: Answer, members: Sequence[Place] = (), *, is_total: bool = True) -> Trust:
    """Of a running total, or else of a week's or a period's infections. A group gives its ``members``."""
    tested, fault = _tested(answer, members or [answer.place], is_total), _fault(answer)
    why = " ".join(filter(None, [fault.why if fault else "", _rests_on(answer), tested.why]))
    return Trust((fault or tested).grade, why)


def is_replayed(answer: Answer) -> bool:
    """Whether it is made as the record's were: for a US state's newest week, from the hub's releases."""
    row = answer.row
    is_state = answer.place.level == "state" and answer.place.parent == "US"
    return is_state and answer.is_latest and row.get("released_on") is not None and not row["is_simulated"]


def of_trend(answer: Answer) -> Trust:
    return _called(answer).given(answer.row["fit_status"])


def _called(answer: Answer) -> Trust:
    word = trend_word(answer.row["chance_rising"])
    if word == NO_TREND:
        return Trust(Grade.NO_CALL, f"A call needs a chance of {LIKELY:.0%} or more.")
    calls = record.trend_calls()[word.removeprefix("likely ")]
    years = " to ".join(dict.fromkeys([str(calls.first.year), str(calls.last.year)]))
    score = (
        f"When the model called a US state {word} in {years}, later hospital admissions bore it out "
        f"{calls.right:,} times in {calls.called:,} ({calls.right / calls.called:.0%})."
    )
    if not is_replayed(answer):
        is_us = answer.row.get("released_on") is not None and not answer.row["is_simulated"]
        why = "Only the trends of US states have been scored."
        return Trust(Grade.UNTESTED, f"{why} {score}" if is_us else why)
    # Good only if such calls were right as often as they claim to be.
    return Trust(Grade.GOOD if calls.right >= LIKELY * calls.called else Grade.FAIR, score)


def write(*lines: str) -> None:
    """Each is the Markdown of a `Trust`."""
    st.markdown("  \n".join(lines))


def show(answer: Answer, members: Sequence[Place] = ()) -> None:
    """Beside a running total."""
    write(of_level(answer, members).markdown())
