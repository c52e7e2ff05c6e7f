"""A layer's values in words, for the crosshair to read out."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from app.charts.spec import SERIES, Spec
from undercount._answers.words import is_missing, people, percent, short_day, significant, with_interval

FLAGS = ("fit_status", "is_extrapolated", "is_after_last_survey", "run")
# The columns that a tooltip may add, in plain words.
Details = Mapping[str, str]


@dataclass(frozen=True)
class Readings:
    """What one layer has to say: a frame of ``at``, ``series`` and ``text``, along the axis ``position``."""

    frame: pd.DataFrame
    channel: str
    position: dict[str, Any]
    is_continuous: bool


def writer(format: str) -> Callable[[float], str]:
    """Write a number as d3's format would, like ".1%". Estimated counts are rounded to three figures."""
    if format == ",.0f":
        return people
    if rounded := re.fullmatch(r"\.(\d)~([r%])", format):
        figures, scale, unit = int(rounded[1]), *((100, "%") if rounded[2] == "%" else (1, ""))
        return lambda value: significant(scale * value, figures) + unit
    if format.endswith("%"):
        return lambda share: percent(share, int(format[1]))
    return f"{{:{format}}}".format


def _detail(value: Any) -> str:
    if isinstance(value, pd.Timestamp):
        return short_day(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return f"{value:,.0f}" if abs(value) >= 100 or value == round(value) else significant(value)
    return str(value)


def _texts(frame: pd.DataFrame, value: str, write: Callable[[float], str], details: Details) -> list[str]:
    """Each row in words: the estimate, its interval, and anything to bear in mind."""
    has_bounds = f"{value}_lower" in frame and frame[f"{value}_lower"].notna().any()

    def text(row: dict[str, Any]) -> str:
        parts = [with_interval(row, value, write) if has_bounds else write(row[value])]
        parts += [
            f"{words} {_detail(row[name])}".strip()
            for name, words in details.items()
            if not is_missing(row[name])
        ]
        parts += ["extrapolated"] * (row.get("is_extrapolated") is True)
        parts += ["after the last survey"] * (row.get("is_after_last_survey") is True)
        return ", ".join(parts + ["use with care"] * (row.get("fit_status") == "warning"))

    columns = [name for name in frame if name.startswith(value) or name in (*details, *FLAGS)]
    cells = zip(*(frame[name].tolist() for name in columns), strict=True)
    return [text(dict(zip(columns, row, strict=True))) for row in cells]


def readings_of(
    frame: pd.DataFrame,
    encoding: Spec,
    write: Callable[[float], str],
    *,
    channel: str = "x",
    is_continuous: bool = True,
    details: Details | None = None,
) -> Readings:
    position, value = encoding[channel], encoding["y" if channel == "x" else "x"]["field"]
    texts = _texts(frame, value, write, details or {})
    rows = pd.DataFrame({"at": frame[position["field"]], "series": frame[SERIES], "text": texts})
    return Readings(rows, channel, position, is_continuous)
