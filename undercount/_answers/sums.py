"""A group's row for one week. Its estimates are its members' added up, and so are its draws."""

from collections.abc import Sequence
from datetime import date

import duckdb

from undercount._answers import draws
from undercount._answers.answers import Row
from undercount._answers.groups import Group
from undercount._answers.words import ENDS, WEEK

# Only infections are drawn for every place. Each quantity takes its order from the sum that it follows
# most closely, and its spread from the place's own interval.
_GUIDES = {
    "week": "sum(infections) filter (week_ending = $week)",
    "to_date": "sum(infections) filter (week_ending <= $week)",
    "recent": "sum(infections) filter (week_ending between $week - 7 * 25 and $week)",
    "positive": "sum(infections * ifnull(days_positive, 1)) filter ($week - week_ending in (0, 7, 14))",
    "before": "sum(infections) filter (week_ending = $week - 7)",
    "after": "sum(infections) filter (week_ending = $week + 7)",
}
_COUNTS = {"infections": "week", "cumulative_infections": "to_date"}
_SHARES = {
    "ever_infected_share": "to_date",
    "reinfected_share": "to_date",
    "recently_infected_share": "recent",
    "prevalence": "positive",
}


def summed(connection: duckdb.DuckDBPyConnection, group: Group, rows: Sequence[Row]) -> Row:
    """From each member's row of ``marts.answers`` for that week."""
    if len(rows) == 1:
        return rows[0]
    row, guides = group.described(rows), _guides(connection, group, rows[0]["week_ending"])
    for name, guide in (_COUNTS | _SHARES).items():
        if all(each.get(name) is not None for each in rows):
            row |= added(rows, name, [guides[each["region"]][guide] for each in rows], name in _SHARES)
    for end in ENDS:
        row[f"people_infected{end}"] = row[f"ever_infected_share{end}"] * row["population"]
        if row["cumulative_cases"]:
            row[f"undercount_factor{end}"] = row[f"cumulative_infections{end}"] / row["cumulative_cases"]
    if row.get("prevalence") is not None:
        row["chance_rising"] = _chance_rising(list(guides.values()))
    return row


def added(rows: Sequence[Row], name: str, guides: Sequence[Sequence[float]], is_share: bool) -> Row:
    """A quantity of the places together, with its bounds. Each row has its guide, by draw."""
    level, everyone = rows[0]["interval_level"], sum(row["population"] for row in rows)
    weights = [row["population"] / everyone if is_share else 1 for row in rows]
    each = [
        draws.stretched(guide, row[f"{name}_lower"], row[f"{name}_upper"], level, 1 if is_share else None)
        for row, guide in zip(rows, guides, strict=True)
    ]

    def total(values: Sequence[float]) -> float:
        return sum(weight * value for weight, value in zip(weights, values, strict=True))

    # Fits that were made with different settings share only their first draws.
    found = draws.interval(
        total([row[name] for row in rows]), list(map(total, zip(*each, strict=False))), level
    )
    return {name + end: value for end, value in zip(ENDS, found, strict=True)}


def _guides(connection: duckdb.DuckDBPyConnection, group: Group, week: date) -> dict[str, Row]:
    """By region and guide, its value in each draw. A week without an estimate gives None."""
    sums = ", ".join(f'{formula} as "{name}"' for name, formula in _GUIDES.items())
    lists = ", ".join(f'list("{name}" order by draw)' for name in _GUIDES)
    found = connection.execute(
        f"""
        select region, {lists}
        from (select region, draw, {sums} from {draws.of_places(connection)} group by region, draw)
        group by region
        """,
        {"regions": group.regions, "week": week, "first_day": date.min, "last_day": week + WEEK},
    ).fetchall()
    return {region: dict(zip(_GUIDES, values, strict=True)) for region, *values in found}


def _chance_rising(guides: Sequence[Row]) -> float:
    """From the week before to the week after, or from this week where one is lacking, as for one place."""
    sides = (
        side if all(each[side][0] is not None for each in guides) else "week" for side in ("before", "after")
    )
    before, after = (list(map(sum, zip(*(each[side] for each in guides), strict=False))) for side in sides)
    return (sum(late > early for early, late in zip(before, after, strict=True)) + 0.5) / (len(after) + 1)
