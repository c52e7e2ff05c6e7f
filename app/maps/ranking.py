"""The regions of a map as a table that sorts, and in which a row chooses its place."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from app import data
from app.charts.measures import MEASURES, PREVALENCE, TREND
from app.maps import scales
from app.maps.map_estimates import Estimates
from app.widgets.downloads import download
from undercount._answers.answers import trend_word
from undercount._answers.words import ENDS

KEY = "ranking"


def _figures(frame: pd.DataFrame, column: str) -> tuple[pd.DataFrame, str]:
    """The columns of numbers, and the pattern in which they are written."""
    if column == TREND:
        chances = frame[TREND].map(scales.within_class).clip(0.01, 0.99)
        return pd.DataFrame({"Chance rising": 100 * chances}), "%.0f%%"
    figures = frame[[column + end for end in ENDS]].set_axis(["Estimate", "Lower", "Upper"], axis=1)
    if column == PREVALENCE:
        return (1 / figures.clip(lower=1e-6)).map(lambda people: float(f"{people:.2g}")), "1 in %,.0f"
    style = MEASURES[column].format
    return (100 * figures, f"%{style[:-1]}f%%") if "%" in style else (figures, f"%{style.lstrip(',')}")


def ranking(found: Estimates, name: str, go: Callable[[str], None], *, height: int = 390) -> None:
    """``name`` is for its download. Regions that have estimates only in other weeks come last."""
    frame, places = found.frame, data.places()
    figures, pattern = _figures(frame, found.column)
    others = sorted(found.spans, key=lambda region: places[region].name)
    regions = [*frame["region"], *others]
    # The notes are often out of sight, to the right.
    warned = set(frame.loc[frame["fit_status"] != "ok", "region"])
    names = [places[region].name + " (use with care)" * (region in warned) for region in regions]
    shown = pd.DataFrame({"Place": names})
    if found.column == TREND:
        shown["Trend"] = frame[TREND].map(trend_word)
    shown = shown.join(figures)
    notes = [
        *(", ".join(scales.cautions(row)) for row in frame.to_dict("records")),
        *map(found.why_none, others),
    ]
    # A new key for each table, since a selection is the position of a cell.
    key = f"{KEY}:{name}"

    def picked() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"]:
            go(regions[row])

    columns: dict[str, Any] = {title: st.column_config.NumberColumn(format=pattern) for title in figures}
    st.dataframe(
        shown.assign(Note=notes) if any(notes) else shown,
        hide_index=True,
        height=min(height, 35 * (len(shown) + 1) + 3),
        placeholder="none",
        column_config=columns,
        key=key,
        on_select=picked,
        selection_mode="single-cell",
    )
    download(frame, name)
