"""A map of the US states, drawn from outlines that ship with the app."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from app.charts import GREY, Spec, axis
from app.measures import MEASURES
from app.words import NO_VALUE, interval_name, with_interval


@cache
def _outlines() -> dict[str, Any]:
    """The Census Bureau's outlines as TopoJSON, already projected, with FIPS codes for ids."""
    return json.loads((Path(__file__).with_name("outlines") / "states-albers-10m.json").read_bytes())


def can_draw(frame: pd.DataFrame) -> bool:
    return frame["fips"].isin([state["id"] for state in _outlines()["objects"]["states"]["geometries"]]).any()


def _with_estimates(frame: pd.DataFrame, column: str) -> dict[str, Any]:
    rows = {row["fips"]: row for row in frame.to_dict("records")}
    states = []
    for state in _outlines()["objects"]["states"]["geometries"]:
        properties = state["properties"] | {"value": None, "text": NO_VALUE, "fit": "not fitted"}
        if row := rows.get(state["id"]):
            properties["value"] = None if pd.isna(row[column]) else row[column]
            properties["text"] = with_interval(row, column, MEASURES[column].write)
            properties["fit"] = row["fit_status"]
        states.append(state | {"properties": properties})
    return _outlines() | {"objects": {"states": {"type": "GeometryCollection", "geometries": states}}}


def state_map(frame: pd.DataFrame, column: str) -> Spec:
    """Shade each state by a measure. Those without an estimate are left hollow."""
    scale: Spec = {"scheme": "yellowgreenblue"}
    if column == "reproduction_number":
        scale = {"scheme": "blueorange", "domainMid": 1}
    ticks = axis(frame, column, format=MEASURES[column].format)["axis"]
    legend = {"title": None, "orient": "bottom", "gradientLength": 220, "tickCount": 5, **ticks}
    tooltip = [
        {"field": "properties.name", "title": "State"},
        {"field": "properties.text", "title": f"Estimate ({interval_name(frame)})"},
        {"field": "properties.fit", "title": "Fit"},
    ]
    fill = {"field": "properties.value", "type": "quantitative", "scale": scale, "legend": legend}
    hollow = {
        "mark": {"type": "geoshape", "fill": "transparent", "stroke": GREY, "strokeDash": [2, 2]},
        "transform": [{"filter": "!isValid(datum.properties.value)"}],
        "encoding": {"tooltip": tooltip},
    }
    shaded = {
        "mark": {"type": "geoshape", "stroke": GREY, "strokeWidth": 0.5},
        "transform": [{"filter": "isValid(datum.properties.value)"}],
        "encoding": {"fill": fill, "tooltip": tooltip},
    }
    outlines = {"values": _with_estimates(frame, column), "format": {"type": "topojson", "feature": "states"}}
    # One level down, because Streamlit would try to make a table of data at the top.
    return {"projection": {"type": "identity"}, "layer": [{"data": outlines, "layer": [hollow, shaded]}]}
