"""Numbers, dates and users' text as they read on a page or at the prompt."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import Any

# What follows a column's name for its estimate and its bounds.
ENDS = ("", "_lower", "_upper")
WEEK = timedelta(weeks=1)
NO_VALUE = "not estimated"
FORMULA_START = re.compile(r"[\t\r\n]|\s*[=+\-@]")


def as_cell_text(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    return f"'{cell}" if isinstance(cell, str) and FORMULA_START.match(cell) else cell


def day(date: Any) -> str:
    return f"{date.day} {date:%B %Y}"


def short_day(date: Any) -> str:
    return f"{date.day} {date:%b %Y}"


def weeks_ending(weeks: Sequence[date]) -> str:
    """Saturdays in order, like "the weeks ending 2 May 2020 to 30 May 2020 and 6 March 2021"."""
    runs = [list(run) for _, run in groupby(enumerate(weeks), lambda each: each[1] - each[0] * WEEK)]
    spans = [" to ".join(dict.fromkeys([day(run[0][1]), day(run[-1][1])])) for run in runs]
    return f"the week{'s' * (len(weeks) > 1)} ending {listed(spans)}"


def is_missing(value: Any) -> bool:
    """True for None, and for the NaN, NaT and NA that a frame's row has in its place."""
    try:
        return value is None or bool(value != value)
    except TypeError:
        return True


def percent(share: float, digits: int = 1) -> str:
    """With more digits for a share that would otherwise read as none."""
    if 0 < abs(share) < 10 ** -(digits + 2):
        return f"{significant(100 * share, 1)}%" if abs(share) >= 1e-5 else "under 0.001%"
    return f"{share:.{digits}%}"


def significant(value: float, figures: int = 3) -> str:
    """Rounded, with separators and never an exponent."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    rounded = float(f"{value:.{figures}g}")
    return f"{rounded:,.{max(0, figures - 1 - math.floor(math.log10(abs(rounded))))}f}"


def people(count: float) -> str:
    """An estimated count, to three figures."""
    if count >= 999_500_000:
        return f"{significant(count / 1e9)} billion"
    if count >= 999_500:
        return f"{significant(count / 1e6)} million"
    return f"{float(f'{count:.3g}'):,.0f}"


def ratio(value: float) -> str:
    return f"{value:.1f}" if value < 99.95 else people(value)


def one_in(share: float) -> str:
    """Like "1 in 150": to two figures, or to the nearest person."""
    if share < 1e-6:
        return "under 1 in a million"
    return f"1 in {float(f'{1 / share:.2g}'):,.0f}"


def chance(probability: float) -> str:
    """Never 0% or 100%, which no number of draws can show."""
    return "under 1%" if probability < 0.01 else "over 99%" if probability > 0.99 else f"{probability:.0%}"


def time_span(days: int) -> str:
    """Like "5 days", or "132 days (19 weeks)"."""
    longer = f" ({days / 365.25:.1f} years)" if days >= 730 else f" ({days / 7:.0f} weeks)" * (days >= 14)
    return f"{days:,} day{'' if days == 1 else 's'}{longer}"


def bounds(row: Any, column: str, write: Callable[[float], str] = percent) -> str | None:
    """A row's ``_lower`` and ``_upper`` columns, like "2.10 to 2.73 million". None if it has no interval."""
    lower, upper = row[f"{column}_lower"], row[f"{column}_upper"]
    if is_missing(lower) or is_missing(upper):
        return None
    return re.sub(r"^([\d.]+) (\w+) (to [\d.]+ \2)$", r"\1 \3", f"{write(lower)} to {write(upper)}")


def with_interval(row: Any, column: str, write: Callable[[float], str] = percent) -> str:
    """A row's estimate and its interval, like "19.7% (18.1% to 21.5%)"."""
    if is_missing(row[column]):
        return NO_VALUE
    return f"{write(row[column])} ({bounds(row, column, write) or 'no interval'})"


def interval_name(frame: Any) -> str:
    """What a frame's intervals hold, like "95% interval"."""
    levels = sorted(frame["interval_level"].dropna().unique())
    return (" or ".join(f"{level:.0%}" for level in levels) + " interval").strip()


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    """Like "a, b and c"."""
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}" if len(items) > 1 else "".join(items)


def some_of(items: Sequence[str], conjunction: str = "and", most: int = 60) -> str:
    """As `listed`, but a list too long to read ends like "and 2,992 more". All the US states fit."""
    more = [f"{len(items) - most:,} more"] if len(items) > most else []
    return listed([*items[:most], *more], conjunction)


def named(names: Sequence[str], most: int = 12) -> str:
    """As `some_of`, for places. Semicolons keep "Cook County, Illinois" in one piece."""
    if not any("," in name for name in names):
        return some_of(names, most=most)
    more = [f"{len(names) - most:,} more"] * (len(names) > most)
    *others, last = [*names[:most], *more]
    return listed(["; ".join(others), last], "and") if others else last
