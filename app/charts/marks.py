"""The lines, points, bars and bands that draw a frame."""

from functools import cache
from typing import TypedDict, Unpack

import pandas as pd

from app import data
from app.charts.axes import axis
from app.charts.readings import FLAGS, Details, readings_of, writer
from app.charts.spec import COLOUR, SERIES, Spec
from undercount._answers.words import ENDS

COUNT = ",.0f"


class Axes(TypedDict, total=False):
    """``format`` and ``log`` are those of the values, which by default are counts on a linear scale."""

    x_title: str
    format: str
    log: bool


def _labelled(frame: pd.DataFrame, series: str, *columns: str) -> pd.DataFrame:
    """The columns that a chart needs, on the rows that have its values, and each row's label."""
    wanted = [name + end for name in columns for end in ENDS] + list(FLAGS)
    label = cache(data.method_label)
    labels = frame[series].astype(str).map(label) if series in frame else label(series)
    kept = frame[[name for name in dict.fromkeys(wanted) if name in frame]]
    return kept.assign(**{SERIES: labels}).dropna(subset=list(columns[:2]))


def _encoding(frame: pd.DataFrame, x: str, y: str, axes: Axes) -> Spec:
    values = axis(frame, y, format=axes.get("format", COUNT), log=axes.get("log", False))
    return {"x": axis(frame, x, axes.get("x_title")), "y": values, "color": COLOUR}


def _span(encoding: Spec, channel: str) -> Spec:
    """The same encoding, running from the lower bound to the upper."""
    column = encoding[channel]["field"]
    return encoding | {
        channel: encoding[channel] | {"field": f"{column}_lower"},
        f"{channel}2": {"field": f"{column}_upper"},
    }


def _strokes(frame: pd.DataFrame, x: str) -> pd.DataFrame:
    """Number each run of fitted or extrapolated days, and repeat its first day so that the runs meet."""
    frame = frame.sort_values([SERIES, x])
    before = frame.groupby(frame.filter([SERIES, "run"]).columns.tolist())["is_extrapolated"].shift()
    turns = before.notna() & (before != frame["is_extrapolated"])
    frame = frame.assign(stroke=turns.cumsum())
    joints = frame[turns].assign(
        is_extrapolated=before[turns].astype(bool), stroke=frame["stroke"][turns] - 1
    )
    return pd.concat([frame, joints])


def estimates(frame: pd.DataFrame, x: str, y: str, *, series: str = "method", **axes: Unpack[Axes]) -> Spec:
    """Lines with bands for their bounds, dashed where ``is_extrapolated`` and broken between ``run``s."""
    frame = _labelled(frame, series, x, y)
    encoding = _encoding(frame, x, y, axes)
    if "run" in frame:
        encoding["detail"] = {"field": "run"}
    line: Spec = {"mark": {"type": "line", "strokeWidth": 2, "clip": True}, "encoding": encoding}
    if "is_extrapolated" in frame and frame["is_extrapolated"].any():
        dashes = {"condition": {"test": "datum.is_extrapolated", "value": [3, 3]}, "value": [1, 0]}
        line["data"] = _strokes(frame.filter([x, y, SERIES, "run", "is_extrapolated"]), x)
        detail = [{"field": name} for name in ("stroke", "run") if name in line["data"]]
        line["encoding"] = encoding | {"detail": detail, "strokeDash": dashes}
    band = {"mark": {"type": "area", "opacity": 0.25, "clip": True}, "encoding": _span(encoding, "y")}
    return {
        "data": frame,
        "layer": [*([band] if f"{y}_lower" in frame else []), line],
        "readings": readings_of(frame, encoding, writer(axes.get("format", COUNT))),
    }


def _dots(frame: pd.DataFrame, encoding: Spec, channel: str, size: int) -> Spec:
    mark = {"type": "point", "filled": True, "size": size, "opacity": 0.9, "strokeWidth": 1.2}
    dots = {"mark": mark, "encoding": encoding}
    whiskers = {"mark": {"type": "rule", "opacity": 0.7}, "encoding": _span(encoding, channel)}
    has_bounds = f"{encoding[channel]['field']}_lower" in frame
    return {"data": frame, "layer": [whiskers, dots] if has_bounds else [dots]}


def points(
    frame: pd.DataFrame,
    x: str,
    y: str,
    *,
    series: str = "method",
    size: int = 40,
    details: Details | None = None,
    **axes: Unpack[Axes],
) -> Spec:
    """Points, with upright whiskers where there are bounds."""
    frame = _labelled(frame, series, x, y, *details or ())
    encoding = _encoding(frame, x, y, axes)
    readings = readings_of(
        frame, encoding, writer(axes.get("format", COUNT)), is_continuous=False, details=details
    )
    return _dots(frame, encoding, "y", size) | {"readings": readings}


def intervals(
    frame: pd.DataFrame,
    category: str,
    value: str,
    *,
    series: str = "method",
    title: str | None = None,
    format: str = COUNT,
    details: Details | None = None,
) -> Spec:
    """A forest plot: one row for each category, in the frame's order. Give ``show`` 20 pixels a row."""
    frame = _labelled(frame, series, category, value, *details or ())
    encoding = {"x": axis(frame, value, title, format), "y": axis(frame, category), "color": COLOUR}
    encoding["y"].setdefault("axis", {})["labelOverlap"] = False
    readings = readings_of(frame, encoding, writer(format), channel="y", details=details)
    return _dots(frame, encoding, "x", 55) | {"readings": readings}


def bars(frame: pd.DataFrame, x: str, y: str, *, series: str = "method", **axes: Unpack[Axes]) -> Spec:
    """Upright bars, stacked by series. On a date axis each is one day wide."""
    frame = _labelled(frame, series, x, y)
    encoding = _encoding(frame, x, y, axes)
    mark: Spec = {"type": "bar", "opacity": 0.45, "clip": True, "cornerRadius": 0}
    if encoding["x"]["type"] == "temporal":
        mark["width"] = {"expr": "max(1, width * 864e5 / (span(domain('x')) + 864e5))"}
    readings = readings_of(frame, encoding, f"{{:{axes.get('format', COUNT)}}}".format)
    return {"data": frame, "mark": mark, "encoding": encoding, "readings": readings}


def area(frame: pd.DataFrame, x: str, y: str, *, series: str) -> Spec:
    """Reported counts, filled down to zero."""
    frame = _labelled(frame[[x, y]], series, x, y)
    encoding = _encoding(frame, x, y, {})
    return {
        "data": frame,
        "mark": {"type": "area", "opacity": 0.6, "clip": True},
        "encoding": encoding | {"y": encoding["y"] | {"stack": None}},
        "readings": readings_of(frame, encoding, "{:,.0f}".format),
    }


def inner_band(frame: pd.DataFrame, lower: str, upper: str, *, series: str) -> Spec:
    """A band between two columns over ``date``, which darkens the wider band that it lies on."""
    return {
        "data": frame[["date", lower, upper]].dropna().assign(**{SERIES: data.method_label(series)}),
        "mark": {"type": "area", "opacity": 0.25, "clip": True},
        "encoding": {
            "x": axis(frame, "date"),
            "y": axis(frame, lower),
            "y2": {"field": upper},
            "color": COLOUR,
        },
    }
