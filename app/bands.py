"""Layers that go behind an estimate: narrower bands for a fan, and the marking of extrapolated days."""

import pandas as pd

from app import charts


def inner_band(frame: pd.DataFrame, lower: str, upper: str, *, series: str, y_title: str) -> charts.Spec:
    """A band between two columns over ``date``, which darkens the wider band that it lies on."""
    return {
        "data": frame[["date", lower, upper]].dropna().assign(**{charts.SERIES: charts.method_label(series)}),
        "mark": {"type": "area", "opacity": 0.25, "clip": True},
        "encoding": {
            "x": charts.axis(frame, "date"),
            "y": charts.axis(frame, lower, y_title),
            "y2": {"field": upper},
            "color": charts.COLOUR,
        },
    }


def extrapolated_spans(frame: pd.DataFrame) -> pd.DataFrame:
    """The first and last day of each unbroken run of extrapolated days."""
    days = frame.loc[frame["is_extrapolated"], "date"].drop_duplicates().sort_values()
    runs = (days.diff() != pd.Timedelta(days=1)).cumsum()
    return days.groupby(runs).agg(date="min", last_date="max").reset_index(drop=True)


def shade_extrapolated(frame: pd.DataFrame) -> charts.Spec:
    spans = extrapolated_spans(frame)
    return {
        "data": spans,
        "mark": {"type": "rect", "color": charts.GREY, "opacity": 0.15},
        "encoding": {"x": charts.axis(frame, "date"), "x2": {"field": "last_date"}},
    }


def ceiling(frame: pd.DataFrame, y: str) -> charts.Spec:
    """End the axis above the estimates and the fitted days' bands, which an extrapolated band can dwarf."""
    top = pd.concat([frame[y], frame.loc[~frame["is_extrapolated"], f"{y}_upper"]]).max()
    scale = {"domainMax": 1.05 * float(top)} if top > 0 else {}
    return {
        "data": {"values": [{}]},
        "mark": {"type": "rule", "opacity": 0},
        "encoding": {"y": {"datum": 0, "type": "quantitative", "scale": scale}},
    }
