"""Layers that draw no estimate: shaded periods, lines for reference, and an axis's limits."""

from typing import Any

import pandas as pd

from app.charts.axes import axis, moment
from app.charts.spec import GREY, Spec
from undercount._answers.countries import WORLD


def period(first: Any, last: Any, label: str = "") -> Spec:
    """Days that the axis must take in. With a label, they are shaded, and named above the plot."""
    x = {"field": "first", "type": "temporal", "title": None}
    words = {"type": "text", "text": label, "align": "right", "baseline": "bottom", "dy": -2, "y": 0}
    return {
        "data": {"values": [{"first": moment(first), "last": moment(last)}]},
        "layer": [
            {
                "mark": {"type": "rect", "color": GREY, "opacity": 0.12 if label else 0},
                "encoding": {"x": x, "x2": {"field": "last"}},
            },
            {"mark": words | {"color": GREY, "fontSize": 12}, "encoding": {"x": x | {"field": "last"}}},
        ],
    }


def after_last_survey(frame: pd.DataFrame, x: str) -> list[Spec]:
    """A grey ground where no survey holds the level. If none ever did, the caveat says so."""
    late = frame.loc[frame["is_after_last_survey"].eq(True), x]
    if not 0 < len(late) < len(frame):
        return []
    # The world is marked once half of those surveyed are, and some countries have later surveys.
    is_world = "region" in frame and frame["region"].eq(WORLD).all()
    return [period(late.min(), late.max(), "Few surveys this late" if is_world else "After the last survey")]


def extrapolated_spans(frame: pd.DataFrame) -> pd.DataFrame:
    """The first and last day of each unbroken run of extrapolated days."""
    days = frame.loc[frame["is_extrapolated"], "date"].drop_duplicates().sort_values()
    runs = (days.diff() != pd.Timedelta(days=1)).cumsum()
    return days.groupby(runs).agg(date="min", last_date="max").reset_index(drop=True)


def shade_extrapolated(frame: pd.DataFrame) -> Spec:
    spans = extrapolated_spans(frame)
    return {
        "data": spans,
        "mark": {"type": "rect", "color": GREY, "opacity": 0.15},
        "encoding": {"x": axis(frame, "date"), "x2": {"field": "last_date"}},
    }


def ceiling(frame: pd.DataFrame, y: str) -> Spec:
    """End the axis above the estimates and the fitted days' bands, which an extrapolated band can dwarf."""
    return top(1.05 * pd.concat([frame[y], frame.loc[~frame["is_extrapolated"], f"{y}_upper"]]).max())


def top(value: float) -> Spec:
    """End the upright axis here."""
    scale = {"domainMax": float(value)} if value > 0 else {}
    return {
        "data": {"values": [{}]},
        "mark": {"type": "rule", "opacity": 0},
        "encoding": {"y": {"datum": 0, "type": "quantitative", "scale": scale}},
    }


def day_rule(day: Any) -> Spec:
    """A line at the day that the page answers for."""
    return {
        "data": {"values": [{"day": moment(day)}]},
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
