"""The map of countries, states or one state's counties, on which a click or a key chooses a place."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from app.maps import scales
from app.maps.map_estimates import Estimates
from app.maps.map_shapes import Drawing
from app.maps.scope import Scope

KEY = "map"
HTML = """<div class="frame">
<svg role="group"><defs>
<pattern id="none" width="4" height="4" patternUnits="userSpaceOnUse"><path d="M2 0v4"/></pattern>
</defs><g class="places"></g><g class="marks"></g></svg>
<div class="views"></div><div class="key"></div><div class="tip" aria-hidden="true" hidden></div>
</div>"""


@cache
def _asset(suffix: str) -> str:
    return Path(__file__).with_suffix(suffix).read_text(encoding="utf-8")


def _capital(text: str) -> str:
    return text[0].upper() + text[1:]


def contents(scope: Scope, drawing: Drawing, found: Estimates, chosen: str) -> dict[str, Any]:
    """All that the browser draws."""
    column = found.column
    # sir's reproduction number ignores immunity, so 1 is no turning point.
    key = scales.key_of(column, can_diverge=not (found.frame["method"] == "sir").any())
    rows = {row["region"]: row for row in found.frame.to_dict("records")}
    places, shapes = scope.by_shape, []
    for code, outline in drawing.shapes.items():
        place = places.get(code)
        region = place.region if place else ""
        shape = vars(outline) | {"colour": None, "lines": [found.why_none(region)]}
        if place:
            shape |= {"name": place.name, "region": region}
        if row := rows.get(region):
            shape["colour"] = key["colours"][scales.step_of(column, row[column])]
            shape["lines"] = [scales.reading(row, column), *map(_capital, scales.cautions(row))]
        # A dot without an estimate in any week would only be clutter.
        if outline.path or row or region in found.spans or region == chosen:
            shapes.append(shape)
    return {
        "label": f"Map by {scope.kind}. The arrow keys move between places, and Enter chooses one.",
        "width": drawing.width,
        "height": drawing.height,
        "views": drawing.views,
        # Dots lie on top.
        "places": sorted(shapes, key=lambda shape: not shape["path"]),
        "chosen": chosen,
        "key": key,
    }


def show(scope: Scope, drawing: Drawing, found: Estimates, chosen: str, go: Callable[[str], None]) -> None:
    """``go`` is called with the region that is chosen."""

    def clicked() -> None:
        if region := st.session_state[KEY].get("clicked"):
            go(region)

    component = st.components.v2.component("place_map", html=HTML, css=_asset(".css"), js=_asset(".js"))
    component(key=KEY, data=contents(scope, drawing, found, chosen), on_clicked_change=clicked)
