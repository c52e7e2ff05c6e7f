"""A measure's colours and words. A colour means the same for every date, place and method."""

from bisect import bisect_left, bisect_right
from typing import Any

import numpy as np

from app.charts.measures import MEASURES, PREVALENCE, TREND
from app.charts.readings import writer
from undercount._answers.answers import CURRENT_DAYS, LIKELY, NO_TREND, Row, trend_word
from undercount._answers.words import chance, is_missing, one_in, short_day, with_interval

# Lightness falls steadily, so the order survives grey print and colour blindness.
RISING = ("#FCF4CF", "#C5E4B4", "#72C3B5", "#3A9BC0", "#2F69B0", "#42398F", "#5C1A66")
AROUND_ONE = ("#2F69B0", "#A9CBE5", "#F6D6A8", "#B5470B")
# Blue and orange, which colour blindness leaves apart.
TRENDS = ("#24569B", "#5B93CC", "#A9CBE5", "#DEDEDA", "#F8C98B", "#E98A2F", "#B5470B")


def step_of(column: str, value: float) -> int:
    """Which of the measure's colours a value has. A chance on a threshold of falling counts as falling."""
    side = bisect_left if column == TREND and trend_word(value) == trend_word(0) else bisect_right
    return side(MEASURES[column].steps, value)


def key_of(column: str, *, can_diverge: bool = True) -> dict[str, Any]:
    """Its ``colours``, and ``labels`` for the steps between them. The trend's has its words in ``names``."""
    measure = MEASURES[column]
    ramp = TRENDS if column == TREND else AROUND_ONE if measure.diverges and can_diverge else RISING
    stops = np.array([list(bytes.fromhex(stop[1:])) for stop in ramp])
    steps = np.linspace(0, len(stops) - 1, len(measure.steps) + 1)
    channels = [np.interp(steps, range(len(stops)), channel) for channel in stops.T]
    colours = ["#" + bytes(round(level) for level in each).hex() for each in zip(*channels, strict=True)]
    if column == PREVALENCE:
        return {"colours": colours, "unit": "1 in", "labels": [f"{1 / step:,.0f}" for step in measure.steps]}
    labels = [f"{100 * step:g}%" if "%" in measure.format else f"{step:,g}" for step in measure.steps]
    names = [trend_word(rising).capitalize() for rising in (0, 0.5, 1)] if column == TREND else []
    return {"colours": colours, "labels": labels, "names": names}


def within_class(rising: float) -> float:
    """A chance that rounds to no figure beyond its class's threshold."""
    return min(max(rising, 1.01 - LIKELY), LIKELY - 0.01) if trend_word(rising) == NO_TREND else rising


def reading(row: Row, column: str) -> str:
    if column == TREND:
        return f"{trend_word(row[TREND]).capitalize()} ({chance(within_class(row[TREND]))} chance of rising)"
    return with_interval(row, column, one_in if column == PREVALENCE else writer(MEASURES[column].format))


def cautions(row: Row) -> list[str]:
    """What to bear in mind about an estimate."""
    notes = ["use with care"] * (row["fit_status"] != "ok") + ["extrapolated"] * bool(row["is_extrapolated"])
    last = row.get("reported_through")
    if not is_missing(last) and (row["week_ending"] - last).days > CURRENT_DAYS:
        notes.append(f"data end on {short_day(last)}")
    return notes
