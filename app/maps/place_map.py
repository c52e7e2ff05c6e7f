"""The map of states, or of one state's counties, on which a click chooses a place."""

from bisect import bisect_right
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from app import data
from app.charts.measures import MEASURES, Measure
from app.charts.readings import writer
from app.maps.map_shapes import Drawing
from undercount._answers.words import NO_VALUE, is_missing, with_interval

KEY = "map"
HTML = """<div class="frame">
<svg role="group" aria-label="Map"></svg><div class="key"></div><div class="tip"></div>
</div>"""
# Lightness falls steadily, so the order survives grey print and colour blindness.
RISING = ("#FCF4CF", "#C5E4B4", "#72C3B5", "#3A9BC0", "#2F69B0", "#42398F", "#5C1A66")
AROUND_ONE = ("#2F69B0", "#A9CBE5", "#F6D6A8", "#B5470B")


@cache
def _asset(suffix: str) -> str:
    return Path(__file__).with_suffix(suffix).read_text(encoding="utf-8")


def colours_of(measure: Measure) -> list[str]:
    """One for each step of the measure's scale, which is the same for every date, place and method."""
    stops = np.array([list(bytes.fromhex(stop[1:])) for stop in (AROUND_ONE if measure.diverges else RISING)])
    steps = np.linspace(0, len(stops) - 1, len(measure.steps) + 1)
    channels = [np.interp(steps, range(len(stops)), channel) for channel in stops.T]
    return ["#" + bytes(round(level) for level in colour).hex() for colour in zip(*channels, strict=True)]


def contents(drawing: Drawing, frame: pd.DataFrame, column: str, chosen: str) -> dict[str, Any]:
    """All that the browser draws. ``frame`` has a row for each region with an estimate."""
    measure = MEASURES[column]
    if column == "reproduction_number" and (frame["method"] == "sir").any():
        # It ignores immunity, so 1 is no turning point.
        measure = replace(measure, diverges=False)
    colours = colours_of(measure)
    rows = {row["region"]: row for row in frame.to_dict("records") if not is_missing(row[column])}
    by_fips = {place.fips: place for place in data.places().values()}
    shapes = []
    for fips, path in drawing.paths.items():
        place = by_fips.get(fips)
        shape: dict[str, Any] = {
            "path": path,
            "name": drawing.names[fips],
            "colour": None,
            "lines": [NO_VALUE],
        }
        if place:
            shape |= {"name": place.name, "region": place.region, "is_chosen": place.region == chosen}
        if place and (row := rows.get(place.region)):
            shape["colour"] = colours[bisect_right(measure.steps, row[column])]
            notes = {"Use with care": row["fit_status"] != "ok", "Extrapolated": row["is_extrapolated"]}
            shape["lines"] = [with_interval(row, column, writer(measure.format)), *filter(notes.get, notes)]
        shapes.append(shape)
    labels = [f"{100 * step:g}%" if "%" in measure.format else f"{step:,g}" for step in measure.steps]
    key = {"colours": colours, "labels": labels}
    return {"width": drawing.width, "height": drawing.height, "places": shapes, "key": key}


def show(drawing: Drawing, frame: pd.DataFrame, column: str, chosen: str, go: Callable[[str], None]) -> None:
    """``go`` is called with the region that is clicked."""

    def clicked() -> None:
        if region := st.session_state[KEY].get("clicked"):
            go(region)

    component = st.components.v2.component("place_map", html=HTML, css=_asset(".css"), js=_asset(".js"))
    component(key=KEY, data=contents(drawing, frame, column, chosen), on_clicked_change=clicked)
