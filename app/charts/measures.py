"""The quantities that can be mapped and compared, and what each method counts."""

from dataclasses import dataclass

import pandas as pd

from app import data
from app.widgets.text import plain
from undercount._answers.answers import LIKELY
from undercount._answers.words import day


@dataclass(frozen=True)
class Measure:
    title: str
    unit: str
    # Read alike by Python and by d3.
    format: str
    # Where the map's colour changes, whatever the date, place or method.
    steps: tuple[float, ...]
    diverges: bool = False


TREND, PREVALENCE = "chance_rising", "prevalence"
MEASURES = {
    TREND: Measure(
        "Trend",
        "The chance that infections were rising",
        ".0%",
        # A wave moves most places at once, so each of `trend_word`'s directions has three shades.
        (0.01, 0.05, round(1 - LIKELY, 9), LIKELY, 0.95, 0.99),
    ),
    PREVALENCE: Measure(
        "Prevalence",
        "People who would test positive",
        ".2%",
        tuple(1 / people for people in (1000, 500, 300, 200, 100, 50, 30, 20, 15, 10)),
    ),
    "ever_infected_share": Measure(
        "Share ever infected",
        "Share of the population",
        ".1%",
        (0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
    ),
    "infections_per_100k": Measure(
        "Daily infections",
        "New infections a day per 100,000 people",
        ",.1f",
        (10, 25, 50, 100, 150, 250, 500, 1000, 2000),
    ),
    "undercount_factor": Measure(
        "Infections per case",
        "Infections so far per reported case",
        ",.1f",
        (1.5, 2, 2.5, 3, 3.5, 4, 5, 7, 10, 20),
    ),
    "reproduction_number": Measure(
        "Reproduction number",
        "People infected by each infectious person",
        ".2f",
        (0.6, 0.8, 0.9, 1, 1.1, 1.3, 1.6),
        diverges=True,
    ),
    "ifr": Measure(
        "Infection fatality rate",
        "Deaths per infection",
        ".2%",
        (0.001, 0.002, 0.004, 0.006, 0.008, 0.01, 0.015, 0.02),
    ),
}

# marts.infections_daily with names, and with rates for the people whom each estimate covers.
DAILY = """
    select
        daily.*,
        name,
        infections * 1e5 / summary.population as infections_per_100k,
        infections_lower * 1e5 / summary.population as infections_per_100k_lower,
        infections_upper * 1e5 / summary.population as infections_per_100k_upper
    from marts.infections_daily as daily
    inner join marts.region_summary as summary using (method, region)
    inner join marts.regions using (region)
"""


def counting_note(frame: pd.DataFrame) -> str:
    """Markdown on each method in the frame whose totals do not run from the start of the epidemic."""
    notes = []
    for method, rows in frame.dropna(subset="counted_from").groupby("method"):
        start = day(rows["counted_from"].min()) + (" or later" if rows["counted_from"].nunique() > 1 else "")
        notes.append(
            f"**{plain(data.method_label(method))} counts from {start}** and leaves out earlier infections."
        )
        if rows["includes_reinfections"].any():
            notes.append("Its infections include reinfections; its share ever infected counts a person once.")
    return " ".join(notes)
