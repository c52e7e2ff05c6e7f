"""The answer for one age group."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import duckdb

from undercount._answers import draws, periods, warehouse
from undercount._answers.answers import Answer, Row, level_name, rows_of
from undercount._answers.groups import Group
from undercount._answers.places import Place
from undercount._answers.sums import added
from undercount._answers.warehouse import WarehouseError, literal
from undercount._answers.words import ENDS, WEEK, bounds, day, listed, people, percent

WHAT = "estimate by age"
NONE_AT_ALL = (
    "This warehouse has no estimates by age. They need a refresh of joint with antibody surveys by age: the "
    "CDC's, or your own with an age_group column and each region's ages."
)


@dataclass(frozen=True)
class AgeAnswer(Answer):
    def paragraphs(self, today: date) -> list[str]:
        row = self.row
        who = f"aged {row['age_group']} in {self.place.in_a_sentence}"
        total = (
            f"{'In simulated data, by' if row['is_simulated'] else 'By'} {day(row['as_of'])}, "
            f"{people(row['people_infected'])} people {who} had been infected "
            f"({level_name(row)}{bounds(row, 'people_infected', people)}), or "
            f"{percent(row['ever_infected_share'])} of that age ({bounds(row, 'ever_infected_share')})."
        )
        if "weeks" not in row:
            return (
                [self.week_note, total, self.grounds]
                if self.is_outside
                else [total, f"{self.week_note} {self.grounds}"]
            )
        shares = {f"share{end}": row[f"first_infections{end}"] / row["population"] for end in ENDS}
        first = (
            f"{periods.span_in_words(row)}, {people(row['first_infections'])} people {who} were infected for "
            f"the first time ({level_name(row)}{bounds(row, 'first_infections', people)}), or "
            f"{percent(shares['share'])} of that age ({bounds(shares, 'share')}). "
            "Reinfections, admissions and deaths are not estimated by age."
        )
        return [first, total, self.grounds]


def read_age_group(connection: duckdb.DuckDBPyConnection, text: str) -> str:
    """Like "0-17", "18 to 49", "under 18" or "65 and over"."""
    query = "select distinct age_group from marts.answers_by_age order by all"
    has_ages = warehouse.has_table(connection, "estimates", "joint_age_draws")
    if not (groups := [name for (name,) in connection.execute(query).fetchall()] if has_ages else []):
        raise WarehouseError(NONE_AT_ALL)
    typed = re.sub(r"\s+|years?|aged?", "", text.lower())
    for pattern, spelling in (
        (r"[\u2010-\u2015\u2212]|to", "-"),
        (r"^(under|<)18$", "0-17"),
        (r"(and|or)(over|older|above)$|plus$", "+"),
        (r"^(?:>=|\u2265)(\d+)$", r"\1+"),
    ):
        typed = re.sub(pattern, spelling, typed)
    if typed not in groups:
        raise WarehouseError(
            f'"{text}" is not an age group that is estimated. Give --age {listed(groups, "or")}.'
        )
    return typed


def table(answers: str, age_group: str) -> str:
    """SQL for ``answers`` with that group's estimates, people and caveat in place of everyone's."""
    own = ["population", "fit_status", "caveat"]
    own += [name + end for name in ("people_infected", "ever_infected_share") for end in ENDS]
    return f"""(
        select everyone.* replace ({", ".join(f"ages.{name} as {name}" for name in own)})
        from {answers} as everyone
        inner join marts.answers_by_age as ages using (region, week_ending)
        where age_group = {literal(age_group)}
    )"""


def why_none(place: Place) -> str:
    why = (
        "Counties and countries have none."
        if place.level == "county" or place.is_abroad
        else "Its people's ages, or those of a region within it, are unknown: give them in the ages file."
    )
    return f"There is no {WHAT} for {place.in_a_sentence}. {why}"


def summed(connection: duckdb.DuckDBPyConnection, group: Group, rows: Sequence[Row], age_group: str) -> Row:
    """From each member's row of `table` for one week. What is not estimated by age is null."""
    row = group.described(rows) | {"new_cases": None, "cumulative_cases": None, "age_group": age_group}
    if len(rows) == 1:
        return row | {name: value for name, value in rows[0].items() if name.startswith(("people_", "ever_"))}
    drawn = _drawn(connection, group, age_group, row["week_ending"])
    row |= added(rows, "ever_infected_share", [drawn[each["region"]] for each in rows], is_share=True)
    return row | {
        f"people_infected{end}": row[f"ever_infected_share{end}"] * row["population"] for end in ENDS
    }


def totals(
    connection: duckdb.DuckDBPyConnection, answers: str, group: Group, weeks: Sequence[date], age_group: str
) -> Row:
    """The columns that are of the whole period, from `table`."""
    before = weeks[0] - WEEK
    rows = rows_of(
        connection,
        f"from {answers} where region in (select unnest(?)) and week_ending between ? and ?",
        [group.regions, before, weeks[-1]],
    )
    signs = {weeks[-1]: 1, before: -1}
    estimate = sum(signs.get(row["week_ending"], 0) * row["people_infected"] for row in rows)
    terms = [
        [sign * value for value in each]
        for week, sign in signs.items()
        for each in _drawn(connection, group, age_group, week).values()
    ]
    found = draws.interval(estimate, list(map(sum, zip(*terms, strict=False))), rows[0]["interval_level"])
    row = periods.described(group, [each for each in rows if each["week_ending"] > before], weeks)
    return row | {f"first_infections{end}": value for end, value in zip(ENDS, found, strict=True)}


def _drawn(
    connection: duckdb.DuckDBPyConnection, group: Group, age_group: str, week: date
) -> dict[str, list[int]]:
    query = """
        select region, people_infected from estimates.joint_age_draws
        where region in (select unnest(?)) and age_group = ? and week_ending = ?
    """
    return dict(connection.execute(query, [group.regions, age_group, week]).fetchall())
