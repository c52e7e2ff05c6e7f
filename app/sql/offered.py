"""The example queries that apply to a warehouse, with its own places and dates written into them.

Each file of ``examples/`` is a Jinja template, whose first line is its title. It may call the public methods
of `Lookups`, and whatever it prints becomes an SQL literal.
"""

from datetime import date, timedelta
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

import duckdb
import jinja2

from undercount._answers import answers
from undercount._answers.places import read_places
from undercount._answers.warehouse import literal

TEMPLATES = Path(__file__).with_name("examples")
# Of as many as any week has. A few places whose reports end early must not hold back the rest.
MOST_PLACES = 0.5


class DoesNotApply(Exception):
    """The warehouse has nothing for an example to show."""


class Sql(str):
    """Text of our own, which is written into a query as it is."""


class Lookups:
    """What an example may ask of the warehouse. Marts, columns and conditions are the template's own SQL."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self._connection = connection
        self._places = read_places(connection)
        self._lead = answers.lead_place(connection, self._places)

    def does_not_apply(self) -> NoReturn:
        raise DoesNotApply

    def one(self, query: str, *parameters: object) -> Any:
        """The first value that a query gives."""
        rows = self._connection.execute(query, parameters).fetchall()
        return rows[0][0] if rows else self.does_not_apply()

    def has_draws_of(self) -> bool:
        return bool(self.one("select count(*) from duckdb_functions() where function_name = 'draws_of'"))

    def main_places(self) -> Sql:
        """A condition on ``answers``. Counties, and countries beside the states, have their own examples."""
        has_states = self._lead and "US" in (self._lead.region, self._lead.parent)
        return Sql("(level = 'state' or region = 'US')" if has_states else "level is distinct from 'county'")

    def surveyed_week(self, condition: str) -> date:
        """The last week in which most of such places have reported cases, and surveys to hold their level."""
        return self.one(
            f"""
            select week_ending
            from (
                select
                    week_ending, count(undercount_factor) filter (not is_extrapolated) as reported,
                    count(undercount_factor) filter (not is_extrapolated and not is_after_last_survey) as held
                from marts.answers where {condition} group by week_ending
            )
            order by
                held >= {MOST_PLACES} * max(held) over () desc,
                reported >= {MOST_PLACES} * max(reported) over () desc,
                week_ending desc
            """
        )

    def largest(self, mart: str, condition: str = "true") -> str:
        """The most populous place that has such rows."""
        return self._by_size(mart, condition)[0]

    def neighbours(self, mart: str) -> list[str]:
        """The largest two places of one total, or the largest alone if it has no neighbour."""
        regions = self._by_size(mart)
        totals = {self._places[region].parent for region in regions}
        parts = [self._places[region] for region in regions if region not in totals]
        return [part.region for part in parts if part.parent == parts[0].parent][:2]

    def period(self, regions: list[str], mart: str = "joint_draws", day: str = "week_ending") -> list[date]:
        """The last calendar year that all these places cover whole, or else all that they share."""
        spans = f"select min({day}) as first, max({day}) as last from marts.{mart} where region = ?"
        firsts, lasts = zip(
            *(self._connection.execute(spans, [each]).fetchall()[0] for each in regions), strict=True
        )
        first, last = max(firsts), min(lasts)
        year = (last + timedelta(days=1)).year - 1
        if first > last:
            self.does_not_apply()
        return [date(year, 1, 1), date(year, 12, 31)] if first <= date(year, 1, 1) else [first, last]

    def tail(self, mart: str, regions: list[str]) -> float:
        """The argument of ``quantile_cont`` that gives the lower bound of `undercount estimate`."""
        draws = self.one(f"select count(distinct draw) from marts.{mart} where region = ?", regions[0])
        return round(max((0.025 * (draws + 1) - 1) / max(draws - 1, 1), 0), 5)

    def _by_size(self, mart: str, condition: str = "true") -> list[str]:
        """Where the states lead, countries come after them, as they do on the first page."""
        found = self._connection.execute(f"select distinct region from marts.{mart} where {condition}")
        places = [self._places[region] for (region,) in found.fetchall() if region in self._places]
        is_home = self._lead is not None and not self._lead.is_abroad
        places.sort(key=lambda place: (is_home and place.is_abroad, -(place.population or 0), place.region))
        return [place.region for place in places] or self.does_not_apply()


def as_literal(value: object) -> str:
    if isinstance(value, Sql | int | float):
        return str(value)
    if isinstance(value, list):
        return f"[{', '.join(map(as_literal, value))}]"
    return f"date '{value}'" if isinstance(value, date) else literal(value)


@cache
def templates() -> dict[str, jinja2.Template]:
    """By title, in the order in which they are offered."""
    jinja = jinja2.Environment(finalize=as_literal, trim_blocks=True, undefined=jinja2.StrictUndefined)
    texts = [path.read_text(encoding="utf-8") for path in sorted(TEMPLATES.glob("*.sql"))]
    return {text.partition("\n")[0].removeprefix("-- "): jinja.from_string(text) for text in texts}


def examples(connection: duckdb.DuckDBPyConnection) -> dict[str, str]:
    """By title, the queries that find rows. An earlier release's warehouse lacks what some of them read."""
    lookups = Lookups(connection)
    names = {name: getattr(lookups, name) for name in vars(Lookups) if not name.startswith("_")}
    found = {}
    for title, template in templates().items():
        try:
            sql = template.render(names)
            if connection.execute(f"select 1 from ({sql}\n) limit 1").fetchall():
                found[title] = sql
        except (DoesNotApply, duckdb.CatalogException, duckdb.BinderException):
            continue
    return found
