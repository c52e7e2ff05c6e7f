"""Put a chart on the page, with its legend, crosshair, caption and download."""

from collections.abc import Iterator, Mapping
from contextlib import nullcontext
from functools import partial
from itertools import cycle
from typing import Any

import pandas as pd
import streamlit as st

from app.charts import zoom
from app.charts.crosshair import crosshair
from app.charts.readings import Readings
from app.charts.spec import COLOUR, GREY, PALETTE, SERIES, Spec, layer
from app.data import methods
from app.widgets.downloads import download
from app.widgets.period import Period, asked_period, zoom_to
from app.widgets.text import plain

PADDING = {"left": 0, "top": 2, "right": 6, "bottom": 2}
# The room that the upright axis takes from the legend.
NUMBERS_PIXELS, NAMES_PIXELS = 60, 150


def _colour_scale(frames: list[pd.DataFrame], chosen: Mapping[str, str]) -> Spec:
    labels = dict.fromkeys(label for frame in frames if SERIES in frame for label in frame[SERIES].unique())
    known = dict(methods()[["label", "colour"]].to_numpy()) | dict(chosen)
    spare = cycle([colour for colour in PALETTE if colour not in chosen.values()] or PALETTE)
    ordered = [label for label in known if label in labels] + [name for name in labels if name not in known]
    return {"domain": ordered, "range": [known.get(label) or next(spare) for label in ordered]}


def _readings(node: Spec) -> Iterator[Readings]:
    if "readings" in node and not node["readings"].frame.empty:
        yield node["readings"]
    for each in node.get("layer", ()):
        yield from _readings(each)


def _assemble(spec: Spec, colours: Mapping[str, str], y_title: str | None, *selections: Spec) -> Spec:
    """Move the frames to named data sets, give all layers their colours and title, and add the crosshair."""
    frames: list[pd.DataFrame] = []
    colour: Spec = dict(COLOUR)

    def visit(node: Any) -> Any:
        if isinstance(node, pd.DataFrame):
            frames.append(node)
            return {"name": f"frame_{len(frames) - 1}"}
        if isinstance(node, dict):
            if node == COLOUR:
                return colour
            copy = {
                key: node[key] if key == "values" else visit(node[key]) for key in node if key != "readings"
            }
            if "field" in copy.get("encoding", {}).get("y", {}):
                copy["encoding"]["y"]["title"] = y_title
            return copy
        return [visit(item) for item in node] if isinstance(node, list) else node

    layers = [visit(spec)]
    if readings := list(_readings(spec)):
        layers.append(crosshair(readings, GREY, *selections))
    scale = _colour_scale(frames, colours)
    entry = 30 + 6 * max(map(len, scale["domain"]), default=0)
    gutter = NAMES_PIXELS if readings and readings[0].channel == "y" else NUMBERS_PIXELS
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
        # A resize changes `width` twice, and rows that are added the second time are cut off.
        "columns": {"expr": f"width ? max(1, floor((containerSize()[0] - {gutter}) / {entry})) : 1"},
    }
    colour.update(scale=scale, legend=legend if len(scale["domain"]) > 1 else None)
    datasets = {f"frame_{number}": frame for number, frame in enumerate(frames)}
    return {"layer": layers, "datasets": datasets, "padding": PADDING}


def show(
    *layers: Spec,
    title: str,
    caption: str,
    data: pd.DataFrame,
    y_title: str | None = None,
    colours: Mapping[str, str] | None = None,
    config: Spec | None = None,
    height: int = 300,
    name: str | None = None,
    zooms: bool = True,
    is_real: bool = False,
) -> None:
    """Draw layers on the same axes, the first at the back, under a title and with ``data`` to download.

    ``title`` is plain text, unique on the page. ``caption`` is Markdown that names the unit and interval.
    ``colours`` maps the labels of series that are not methods to their colours. ``name`` is for the
    download, if the title does not name the region. A chart over dates zooms, unless told not to.
    ``is_real`` is as for `download`.
    """
    st.subheader(plain(title), anchor=False)
    if data.empty:
        st.caption("The warehouse holds nothing to draw for this selection.")
        return
    st.caption(caption)
    spec, span, brushes = layer(*layers), None, []
    events: dict[str, Any] = {}
    if zooms and (dates := zoom.dates_of(list(_readings(spec)))) is not None:
        period, brushes = asked_period(), zoom.brushes()
        if span := zoom.span_of(period, dates):
            spec = zoom.cut(spec, span)
        # A new key drops the drag that led here.
        key = f"chart:{name or title}:{period}"
        events = {"key": key, "on_select": partial(zoom.dragged, key), "selection_mode": zoom.DRAG}
    spec = _assemble(spec, colours or {}, y_title, *brushes) | {"height": height, "config": config or {}}
    st.vega_lite_chart(spec=spec, width="stretch", **events)
    with st.container(horizontal=True) if span else nullcontext():
        download(data, name or title, is_real=is_real)
        if span:
            st.button(
                "Zoomed in. Show all dates",
                icon=":material/zoom_out:",
                type="tertiary",
                key=f"whole:{name or title}",
                on_click=zoom_to,
                args=(Period(),),
            )
