"""One region's cumulative cases and tests, and whether they can be corrected.

Totals are used as published, because cleaning would alter their ratio.
"""

import datetime
from dataclasses import dataclass

import pandas as pd

from models_py.results import Check, Diagnostics


@dataclass(frozen=True)
class RegionData:
    """``reports`` has ``cases`` and ``tests`` by date, oldest first, with no NaN. Days may be absent."""

    population: float
    reports: pd.DataFrame

    @property
    def is_usable(self) -> pd.Series:
        cases, tests = self.reports["cases"], self.reports["tests"]
        return (cases >= 0) & (cases <= tests) & (tests > 0) & (tests <= self.population)

    @property
    def last_date(self) -> pd.Timestamp:
        return self.reports.index[-1]

    def days_through(self, last_date: pd.Timestamp) -> pd.DataFrame:
        """Every day from the first usable report. A day without one repeats the day before."""
        usable = self.reports[self.is_usable]
        days = usable.reindex(pd.date_range(usable.index[0], last_date))
        return days.ffill().assign(is_carried_forward=days["cases"].isna())


def refusal(data: RegionData, as_of: datetime.date) -> Diagnostics | None:
    """Why the region has no estimate, if it has none."""
    if data.reports.empty:
        return Diagnostics(
            "skipped",
            f"It has no report of both cases and tests by {as_of}. Supply one, or ask for a later date "
            "with bias_analysis.as_of (and --through, if you gave it).",
        )
    if not data.population > 0:
        return Diagnostics("skipped", "Its population is unknown. Add it to the population file.")
    if not data.is_usable.iloc[-1]:
        cases, tests = data.reports.iloc[-1][["cases", "tests"]]
        return Diagnostics(
            "failed",
            f"On {data.last_date:%Y-%m-%d} it has {cases:,.0f} cases, {tests:,.0f} tests and "
            f"{data.population:,.0f} people. The method needs at least one test, no more cases than tests "
            "and no more tests than people. Correct the counts, or set an earlier bias_analysis.as_of.",
        )
    return None


def reaches_last_date(last_date: pd.Timestamp, as_of: datetime.date) -> Check:
    is_short = last_date.date() < as_of
    ending = f"before {as_of}" if is_short else "as the run does"
    return Check("reaches_last_date", not is_short, f"Its reports end on {last_date:%Y-%m-%d}, {ending}.")
