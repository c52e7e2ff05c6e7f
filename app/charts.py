"""Charts as plain Vega-Lite dictionaries, which draw far sooner than Altair's objects.

A builder takes a frame and the names of its columns, and finds an estimate's interval in the columns that
end in ``_lower`` and ``_upper``. ``series`` is the column that tells lines apart or, if the frame has no such
column, the one label for all its rows. Combine builders with ``layer`` and draw with ``show``. A hand-written
specification may stand anywhere, with a frame as its ``"data"``. Each builder also gives its ``"readings"``,
from which ``show`` makes the chart's one crosshair.
"""

import re
from collections.abc import Callable, Mapping
from functools import cache
from itertools import cycle
from typing import Any

import pandas as pd
import streamlit as st

from app.crosshair import Readings, crosshair
from app.data import method_labels, methods
from app.downloads import download
from undercount._answers.words import (
    is_missing,
    people,
    percent,
    plain,
    short_day,
    significant,
    with_interval,
)

Spec = dict[str, Any]

GREY = "#8A9099"
# For series that are not methods: first the shades that no method has.
PALETTE = ["#E69F00", "#56B4E9", "#CC6677", "#999933", "#A6611A", "#44AA99", "#6677CC", GREY]
PADDING = {"left": 0, "top": 2, "right": 6, "bottom": 2}
SERIES = "series"
COLOUR = {"field": SERIES, "type": "nominal"}
FLAGS = ("fit_status", "is_extrapolated", "is_after_last_survey", "run")
# The columns that a tooltip may add, in plain words.
Details = Mapping[str, str]


def method_label(method: str) -> str:
    return method_labels().get(method, method)


def method_colour(method: str) -> str:
    return methods()["colour"].get(method, GREY)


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


def _kind(values: pd.Series) -> str:
    return {"M": "temporal", **dict.fromkeys("fiu", "quantitative")}.get(values.dtype.kind, "nominal")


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
        is_long = frame[column].max() - frame[column].min() > pd.Timedelta(days=1000)
        label = "timeFormat(datum.value, date(datum.value) == 1 ? '%b %Y' : '%-d %b %Y')"
        ticks = {
            "labelExpr": label,
            "labelSeparation": 12,
            "tickCount": {"expr": "max(4, ceil(width / 110))"},
        }
        return position | {"axis": {"format": "%Y", "tickCount": "year"} if is_long else ticks}
    if format:
        # Ticks are round numbers, and need neither trailing zeros nor long rows of digits.
        position["axis"] = {"format": "~%" if "%" in format else "~s" if format == ",.0f" else ",~r"}
        position["axis"]["tickCount"] = 6
        if format == ",.0f":
            # d3 would write half a person as 500m.
            position["axis"]["labelExpr"] = (
                "abs(datum.value) < 1000 ? format(datum.value, '~r') : datum.label"
            )
    if log:
        position["scale"] = {"type": "log", "nice": False}
        position["axis"] = position.get("axis", {}) | {"tickCount": 12} | _log_ticks(frame[column])
    return position


def _log_ticks(values: pd.Series) -> Spec:
    """Vega's own choice is a thicket of nine lines a decade."""
    positive = values[values > 0]
    ratio = positive.max() / positive.min()
    if not ratio > 5:
        return {}
    steps = (1, 2, 5) if ratio < 1000 else (1,)
    return {"values": [step * 10.0**power for power in range(-8, 10) for step in steps]}


def _labelled(frame: pd.DataFrame, series: str, *columns: str) -> pd.DataFrame:
    """The columns that a chart needs, on the rows that have its values, and each row's label."""
    wanted = [name + end for name in columns for end in ("", "_lower", "_upper")] + list(FLAGS)
    labels = frame[series].astype(str).map(cache(method_label)) if series in frame else method_label(series)
    kept = frame[[name for name in dict.fromkeys(wanted) if name in frame]]
    return kept.assign(**{SERIES: labels}).dropna(subset=list(columns[:2]))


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


def _readings(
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
    heading = (lambda at: f"Week ending {short_day(at)}") if position["field"] == "week_ending" else None
    return Readings(rows, channel, position, is_continuous, heading)


def _encoding(
    frame: pd.DataFrame, x: str, y: str, x_title: str | None, y_title: str | None, format: str, log: bool
) -> Spec:
    return {"x": axis(frame, x, x_title), "y": axis(frame, y, y_title, format, log), "color": COLOUR}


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
    before = frame.groupby(SERIES)["is_extrapolated"].shift()
    turns = before.notna() & (before != frame["is_extrapolated"])
    frame = frame.assign(stroke=turns.cumsum())
    joints = frame[turns].assign(
        is_extrapolated=before[turns].astype(bool), stroke=frame["stroke"][turns] - 1
    )
    return pd.concat([frame, joints])


def estimates(
    frame: pd.DataFrame,
    x: str,
    y: str,
    *,
    series: str = "method",
    x_title: str | None = None,
    y_title: str | None = None,
    format: str = ",.0f",
    log: bool = False,
) -> Spec:
    """Lines with bands for their bounds, dashed where ``is_extrapolated`` and broken between ``run``s."""
    frame = _labelled(frame, series, x, y)
    encoding = _encoding(frame, x, y, x_title, y_title, format, log)
    if "run" in frame:
        encoding["detail"] = {"field": "run"}
    line: Spec = {"mark": {"type": "line", "strokeWidth": 2, "clip": True}, "encoding": encoding}
    if "is_extrapolated" in frame and frame["is_extrapolated"].any():
        dashes = {"condition": {"test": "datum.is_extrapolated", "value": [3, 3]}, "value": [1, 0]}
        line["data"] = _strokes(frame[[x, y, SERIES, "is_extrapolated"]], x)
        line["encoding"] = encoding | {"detail": {"field": "stroke"}, "strokeDash": dashes}
    band = {"mark": {"type": "area", "opacity": 0.25, "clip": True}, "encoding": _span(encoding, "y")}
    return {
        "data": frame,
        "layer": [*([band] if f"{y}_lower" in frame else []), line],
        "readings": _readings(frame, encoding, writer(format)),
    }


def _dots(frame: pd.DataFrame, encoding: Spec, channel: str, size: int, is_hollow: bool = False) -> Spec:
    mark = {"type": "point", "filled": not is_hollow, "size": size, "opacity": 0.9, "strokeWidth": 1.2}
    dots = {"mark": mark, "encoding": encoding}
    whiskers = {
        "mark": {"type": "rule", "opacity": 0.3 if is_hollow else 0.7},
        "encoding": _span(encoding, channel),
    }
    has_bounds = f"{encoding[channel]['field']}_lower" in frame
    return {"data": frame, "layer": [whiskers, dots] if has_bounds else [dots]}


def points(
    frame: pd.DataFrame,
    x: str,
    y: str,
    *,
    series: str = "method",
    x_title: str | None = None,
    y_title: str | None = None,
    format: str = ",.0f",
    log: bool = False,
    size: int = 40,
    is_hollow: bool = False,
    details: Details | None = None,
) -> Spec:
    """Points, with upright whiskers where there are bounds."""
    frame = _labelled(frame, series, x, y, *details or ())
    encoding = _encoding(frame, x, y, x_title, y_title, format, log)
    readings = _readings(frame, encoding, writer(format), is_continuous=False, details=details)
    return _dots(frame, encoding, "y", size, is_hollow) | {"readings": readings}


def intervals(
    frame: pd.DataFrame,
    category: str,
    value: str,
    *,
    series: str = "method",
    title: str | None = None,
    format: str = ",.0f",
    log: bool = False,
    details: Details | None = None,
) -> Spec:
    """A forest plot: one row for each category, in the frame's order. Give ``show`` 20 pixels a row."""
    frame = _labelled(frame, series, category, value, *details or ())
    encoding = _encoding(frame, category, value, None, title, format, log)
    encoding["x"], encoding["y"] = encoding["y"], encoding["x"]
    encoding["y"].setdefault("axis", {})["labelOverlap"] = False
    readings = _readings(frame, encoding, writer(format), channel="y", details=details)
    return _dots(frame, encoding, "x", 55) | {"readings": readings}


def bars(
    frame: pd.DataFrame,
    x: str,
    y: str,
    *,
    series: str = "method",
    x_title: str | None = None,
    y_title: str | None = None,
    format: str = ",.0f",
    opacity: float = 0.8,
) -> Spec:
    """Upright bars, stacked by series. On a date axis each is one day wide."""
    frame = _labelled(frame, series, x, y)
    encoding = _encoding(frame, x, y, x_title, y_title, format, log=False)
    mark: Spec = {"type": "bar", "opacity": opacity, "clip": True, "cornerRadius": 0}
    if encoding["x"]["type"] == "temporal" and not frame.empty:
        mark["width"] = {"expr": f"max(1, width / {(frame[x].max() - frame[x].min()).days + 1})"}
    readings = _readings(frame, encoding, f"{{:{format}}}".format)
    return {"data": frame, "mark": mark, "encoding": encoding, "readings": readings}


def area(frame: pd.DataFrame, x: str, y: str, *, series: str, opacity: float = 0.6) -> Spec:
    """Reported counts, filled down to zero."""
    frame = _labelled(frame[[x, y]], series, x, y)
    encoding = _encoding(frame, x, y, None, None, ",.0f", log=False)
    return {
        "data": frame,
        "mark": {"type": "area", "opacity": opacity, "clip": True},
        "encoding": encoding | {"y": encoding["y"] | {"stack": None}},
        "readings": _readings(frame, encoding, "{:,.0f}".format),
    }


def _moment(day: Any) -> str:
    """A time with no zone is local to the browser, as Streamlit makes the dates of a frame."""
    return f"{day:%Y-%m-%d}T00:00:00"


def period(first: Any, last: Any, label: str = "") -> Spec:
    """Days that the axis must take in. With a label, they are shaded, and named above the plot."""
    x = {"field": "first", "type": "temporal", "title": None}
    words = {"type": "text", "text": label, "align": "right", "baseline": "bottom", "dy": -2, "y": 0}
    return {
        "data": {"values": [{"first": _moment(first), "last": _moment(last)}]},
        "layer": [
            {
                "mark": {"type": "rect", "color": GREY, "opacity": 0.12 if label else 0},
                "encoding": {"x": x, "x2": {"field": "last"}},
            },
            {"mark": words | {"color": GREY, "fontSize": 12}, "encoding": {"x": x | {"field": "last"}}},
        ],
    }


def day_rule(day: Any) -> Spec:
    """A line at the day that the page answers for."""
    return {
        "data": {"values": [{"day": _moment(day)}]},
        "mark": {"type": "rule", "color": GREY, "strokeWidth": 1.5, "strokeDash": [2, 3]},
        "encoding": {"x": {"field": "day", "type": "temporal", "title": None}},
    }


def rule(value: float, channel: str = "y") -> Spec:
    """A dashed line for reference, such as a reproduction number of 1."""
    return {
        "data": {"values": [{}]},
        "mark": {"type": "rule", "color": GREY, "strokeDash": [4, 4]},
        "encoding": {channel: {"datum": value, "type": "quantitative"}},
    }


def layer(*specs: Spec) -> Spec:
    """Charts on the same axes, the first at the back."""
    return {"layer": list(specs)}


def _colour_scale(frames: list[pd.DataFrame], chosen: Mapping[str, str]) -> Spec:
    labels = dict.fromkeys(label for frame in frames if SERIES in frame for label in frame[SERIES].unique())
    known = dict(methods()[["label", "colour"]].to_numpy()) | dict(chosen)
    spare = cycle([colour for colour in PALETTE if colour not in chosen.values()] or PALETTE)
    ordered = [label for label in known if label in labels] + [name for name in labels if name not in known]
    return {"domain": ordered, "range": [known.get(label) or next(spare) for label in ordered]}


def _assemble(spec: Spec, colours: Mapping[str, str]) -> Spec:
    """Move the frames to named data sets, give every layer the same colours, and lay the crosshair on top."""
    frames: list[pd.DataFrame] = []
    readings: list[Readings] = []
    colour: Spec = dict(COLOUR)

    def visit(node: Any) -> Any:
        if isinstance(node, pd.DataFrame):
            frames.append(node)
            return {"name": f"frame_{len(frames) - 1}"}
        if isinstance(node, dict):
            if node == COLOUR:
                return colour
            if "readings" in node and not node["readings"].frame.empty:
                readings.append(node["readings"])
            kept = (key for key in node if key not in ("readings", "config"))
            return {key: node[key] if key == "values" else visit(node[key]) for key in kept}
        return [visit(item) for item in node] if isinstance(node, list) else node

    layers = [visit(spec)]
    if readings:
        layers.append(crosshair(readings, GREY))
    scale = _colour_scale(frames, colours)
    legend = {
        "title": None,
        "orient": "top",
        "symbolType": "circle",
        "symbolOpacity": 1,
        "labelLimit": 320,
        "rowPadding": 2,
        "offset": 14,
        "padding": 0,
        "symbolSize": 70,
        "columns": {"expr": f"max(1, floor(width / {30 + 6 * max(map(len, scale['domain']), default=0)}))"},
    }
    colour.update(scale=scale, legend=legend if len(scale["domain"]) > 1 else None)
    datasets = {f"frame_{number}": frame for number, frame in enumerate(frames)}
    return {"layer": layers, "datasets": datasets, "config": spec.get("config", {}), "padding": PADDING}


def show(
    spec: Spec,
    *,
    title: str,
    caption: str,
    data: pd.DataFrame,
    colours: Mapping[str, str] | None = None,
    height: int = 300,
    name: str | None = None,
) -> None:
    """Draw a chart under its title, with ``data`` to download.

    ``title`` is plain text, unique on the page. ``caption`` is Markdown that names the unit and interval.
    ``colours`` maps the labels of series that are not methods to their colours. ``name`` is for the
    download, if the title does not name the region.
    """
    st.subheader(plain(title), anchor=False)
    if data.empty:
        st.caption("The warehouse holds nothing to draw for this selection.")
        return
    st.caption(caption)
    st.vega_lite_chart(spec=_assemble(spec, colours or {}) | {"height": height}, width="stretch")
    download(data, name or title)
