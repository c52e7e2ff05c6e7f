"""Charts over dates show the period in the URL, and a drag across any of them chooses it."""

from collections.abc import Iterator
from datetime import date
from typing import Any

import pandas as pd
import streamlit as st

from app.charts.axes import WIDE_RATIO, dates_axis, moment
from app.charts.readings import Readings
from app.charts.spec import GREY, Spec
from app.widgets.period import Period, zoom_to

DRAG = "drag"
# A slip of the mouse is no period.
SHORTEST = pd.Timedelta(days=7)
Span = tuple[date, date]


def dates_of(readings: list[Readings]) -> pd.Series | None:
    """Every date that a chart reads out, if its crosshair runs along dates."""
    if not readings or (readings[0].channel, readings[0].position["type"]) != ("x", "temporal"):
        return None
    return pd.concat([each.frame["at"] for each in readings])


def span_of(period: Period, dates: pd.Series) -> Span | None:
    """None if the period leaves the chart whole, or would leave too little to draw."""
    whole = dates.min().date(), dates.max().date()
    span = period.within(*whole)
    return span if span and span != whole and _inside(dates.drop_duplicates(), span).sum() > 1 else None


def _inside(dates: pd.Series, span: Span) -> pd.Series:
    return dates.between(*map(pd.Timestamp, span))


def _date_fields(node: Spec) -> Iterator[str]:
    """The columns by which a layer and those within it place their rows. A range of dates has none."""
    encoding = node.get("encoding", {})
    if encoding.get("x", {}).get("type") == "temporal" and "x2" not in encoding:
        yield encoding["x"].get("field")
    for each in node.get("layer", ()):
        yield from _date_fields(each)


def _shaded_part(period: Spec, span: Span) -> list[Spec]:
    first, last = max(period["first"], moment(span[0])), min(period["last"], moment(span[1]))
    return [{"first": first, "last": last}] if first < last else []


def cut(node: Spec, span: Span) -> Spec:
    """Leave out the rows beyond the span, so that the other axis fits those that are left."""
    copy: dict[str, Any] = dict(node)
    if isinstance(frame := node.get("data"), pd.DataFrame):
        for field in set(_date_fields(node)).intersection(frame):
            copy["data"] = frame[_inside(frame[field], span)]
    elif frame and "last" in frame["values"][0]:
        copy["data"] = {"values": _shaded_part(frame["values"][0], span)}
    if "layer" in node:
        copy["layer"] = [cut(each, span) for each in node["layer"]]
    # A shaded period's name stands above the plot.
    if isinstance(node.get("mark"), dict) and node["mark"]["type"] != "text":
        copy["mark"] = node["mark"] | {"clip": True}
    zoomed = {"axis": dates_axis(span[1] - span[0])}
    if (x := node.get("encoding", {}).get("x", {})).get("type") == "temporal":
        copy["encoding"] = node["encoding"] | {"x": x | zoomed}
    if ticks := ((y := node.get("encoding", {}).get("y", {})).get("axis") or {}).get("values"):
        # A logarithmic axis's ticks were chosen for the whole range, and a narrow one may hold none.
        values = {"expr": f"domain('y')[1] > {WIDE_RATIO} * domain('y')[0] ? {ticks} : null"}
        copy["encoding"] = copy["encoding"] | {"y": y | {"axis": y["axis"] | {"values": values}}}
    if readings := node.get("readings"):
        rows = readings.frame[_inside(readings.frame["at"], span)]
        # The crosshair takes this position, and its domain then holds for every layer.
        position = readings.position | zoomed | {"scale": {"domain": list(map(moment, span))}}
        copy["readings"] = Readings(rows, "x", position, readings.is_continuous)
    return copy


def brushes() -> list[Spec]:
    """One that the reader sees, and one that reports only when the mouse is let go.

    Both leave fingers alone, which must be able to scroll the page.
    """
    brush = {"type": "interval", "encodings": ["x"], "translate": False, "zoom": False}
    seen = {
        "on": "[mousedown, window:mouseup] > window:mousemove!",
        "mark": {"fill": GREY, "fillOpacity": 0.25},
    }
    told = {
        "on": "[mousedown, window:click] > window:mouseup",
        "mark": {"fillOpacity": 0, "strokeOpacity": 0},
    }
    return [{"name": "brush", "select": brush | seen}, {"name": DRAG, "select": brush | told}]


def dragged(key: str) -> None:
    for ends in st.session_state[key]["selection"].get(DRAG, {}).values():
        start, end = sorted(pd.to_datetime(ends, unit="ms").round("D"))
        if end - start >= SHORTEST:
            zoom_to(Period(start.date(), end.date()))
