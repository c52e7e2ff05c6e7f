"""Numbers, dates and users' text as they read on a page."""

import re
from collections.abc import Callable
from typing import Any

import pandas as pd

NO_VALUE = "not estimated"


def plain(text: object) -> str:
    """Escape text for anything that Streamlit reads as Markdown, so that it shows as it was typed."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))
    # Links, icons and emoji are found after escapes are read; a word joiner breaks them up unseen.
    return re.sub(r"(\\:(?=\S)|\\@|(?i:www))", "\\1\u2060", escaped)


def day(date: Any) -> str:
    return f"{date.day} {date:%B %Y}"


def percent(share: float, digits: int = 1) -> str:
    return f"{share:.{digits}%}"


def people(count: float) -> str:
    if count >= 1e6:
        return f"{count / 1e6:,.1f} million"
    return f"{float(f'{count:.3g}'):,.0f}"


def with_interval(row: Any, column: str, write: Callable[[float], str] = percent) -> str:
    """A row's estimate and its ``_lower`` and ``_upper`` columns, like "19.7% (18.1% to 21.5%)"."""
    estimate, lower, upper = row[column], row[f"{column}_lower"], row[f"{column}_upper"]
    if pd.isna(estimate):
        return NO_VALUE
    if pd.isna(lower) or pd.isna(upper):
        return f"{write(estimate)} (no interval)"
    return f"{write(estimate)} ({write(lower)} to {write(upper)})"


def interval_name(frame: pd.DataFrame) -> str:
    """What a frame's intervals hold, like "95% interval"."""
    levels = sorted(frame["interval_level"].dropna().unique())
    return (" or ".join(f"{level:.0%}" for level in levels) + " interval").strip()
