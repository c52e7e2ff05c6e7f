"""Print a place's weekly brief as Markdown: ``python examples/weekly_brief.py Ohio > brief.md``.

It uses only the public module, so copy it and change what you like.
"""

import argparse
import sys
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

import undercount

# The chances of rising at which undercount calls a trend.
FALLING, RISING = 0.2, 0.8
ENDS = ("", "_lower", "_upper")
YEAR = timedelta(weeks=52)
FIRST_WEEK = "select min(week_ending) as first from answers where region = ?"
FORECAST = """
    select
        week_ending,
        max(value) filter (quantile_level = 0.5) as admissions,
        max(value) filter (quantile_level = 0.025) as admissions_lower,
        max(value) filter (quantile_level = 0.975) as admissions_upper
    from forecasts
    where region = ? and stream = 'admissions' and horizon = 3
    group by week_ending
"""


def rounded(number: float) -> str:
    return f"{float(f'{number:.2g}'):,.0f}"


def count(row: Any, column: str) -> str:
    middle, lower, upper = (rounded(row[column + end]) for end in ENDS)
    return f"{middle} ({lower} to {upper})"


def trend(rising: float) -> str:
    word = (
        "likely rising" if rising >= RISING else "likely falling" if rising <= FALLING else "no clear trend"
    )
    chance = "over 99%" if rising > 0.99 else "under 1%" if rising < 0.01 else f"{rising:.0%}"
    return f"{word}; the chance that infections were rising is {chance}"


def brief(place: str, warehouse: str) -> Iterator[str]:
    now = undercount.estimate(place, warehouse)
    if now.get("chance_rising") is None:
        raise undercount.Error(f"There is no trend for {now['name']}. Refresh with the method joint.")
    week: date = now["week_ending"]
    yield f"# {now['name']}, week ending {week}{' (simulated data)' if now['is_simulated'] else ''}\n"
    yield f"- Trend: {trend(now['chance_rising'])}"
    yield f"- New infections: {count(now, 'infections')}"
    middle, lower, upper = (f"1 in {rounded(1 / now['prevalence' + end])}" for end in ENDS)
    yield f"- Would test positive: {middle} ({lower} to {upper})"
    first = undercount.query(FIRST_WEEK, warehouse, parameters=[now["region"]])["first"][0].date()
    for label, last in (("The last 4 weeks", week), ("The same weeks a year ago", week - YEAR)):
        if last < first:
            continue
        # A period's interval comes from the model's draws. Adding up weekly bounds would be wrong.
        month = undercount.estimate(place, warehouse, from_=last - timedelta(weeks=3), to=last)
        yield f"- {label}: {count(month, 'infections')} infections"
    for row in undercount.query(FORECAST, warehouse, parameters=[now["region"]]).to_dict("records"):
        yield f"- Admissions forecast for the week to {row['week_ending'].date()}: {count(row, 'admissions')}"
    yield f"\nBrackets hold {now['interval_level']:.0%} intervals."
    if through := now["reported_through"]:
        yield f"Reports run to {through}, {(date.today() - through).days} days before this brief was written."
    yield f"The model's caveat on all its figures for {now['name']} this week: {now['caveat']}"
    yield f"Estimated with undercount {undercount.__version__}, run {now['run_id']}."


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Print a place's weekly brief as Markdown.")
    parser.add_argument("place", help="a name or code, such as Ohio or OH")
    parser.add_argument("--warehouse", default="undercount.duckdb", metavar="FILE")
    arguments = parser.parse_args()
    try:
        print("\n".join(brief(arguments.place, arguments.warehouse)))
    except undercount.Error as error:
        sys.exit(f"Error: {error}")
