"""A column as an axis, with ticks that suit it."""

from datetime import timedelta
from typing import Any

import pandas as pd

from app.charts.spec import Spec

# A logarithmic axis whose top is at most this many times its bottom keeps Vega's own ticks.
WIDE_RATIO = 5


def _kind(values: pd.Series) -> str:
    return {"M": "temporal", **dict.fromkeys("fiu", "quantitative")}.get(values.dtype.kind, "nominal")


def moment(day: Any) -> str:
    """A time with no zone is local to the browser, as Streamlit makes the dates of a frame."""
    return f"{day:%Y-%m-%d}T00:00:00"


def dates_axis(length: timedelta) -> Spec:
    if length > timedelta(days=1000):
        return {"format": "%Y", "tickCount": "year"}
    return {
        "labelExpr": "timeFormat(datum.value, date(datum.value) == 1 ? '%b %Y' : '%-d %b %Y')",
        "labelSeparation": 12,
        "tickCount": {"expr": "max(4, ceil(width / 110))"},
    }


def axis(
    frame: pd.DataFrame, column: str, title: str | None = None, format: str | None = None, log: bool = False
) -> Spec:
    """A column as a position. Categories keep the frame's order."""
    kind = _kind(frame[column])
    position: Spec = {"field": column, "type": kind, "title": title}
    if kind == "nominal":
        return position | {
            "sort": frame[column].drop_duplicates().tolist(),
            "axis": {"labelLimit": 220, "labelFlush": False},
        }
    if kind == "temporal":
        return position | {"axis": dates_axis(frame[column].max() - frame[column].min())}
    if format:
        # Ticks are round numbers, and need neither trailing zeros nor long rows of digits.
        position["axis"] = {"format": "~%" if "%" in format else "~s" if format == ",.0f" else ",~r"}
        position["axis"]["tickCount"] = 6
        if format == ",.0f":
            # d3 would write half a person as 500m, and a billion as 1G.
            position["axis"]["labelExpr"] = (
                "abs(datum.value) < 1000 ? format(datum.value, '~r') : replace(datum.label, 'G', 'B')"
            )
    if log:
        position["scale"] = {"type": "log", "nice": False}
        position["axis"] = position.get("axis", {}) | {"tickCount": 12} | _log_ticks(frame[column])
    return position


def _log_ticks(values: pd.Series) -> Spec:
    """Vega's own choice is a thicket of nine lines a decade."""
    positive = values[values > 0]
    ratio = positive.max() / positive.min()
    if not ratio > WIDE_RATIO:
        return {}
    steps = (1, 2, 5) if ratio < 1000 else (1,)
    return {"values": [step * 10.0**power for power in range(-8, 10) for step in steps]}
