"""The regions of a map as a table that sorts."""

import pandas as pd
import streamlit as st

from app.charts.measures import MEASURES
from app.widgets.downloads import download


def ranking(frame: pd.DataFrame, column: str, name: str, *, height: int = 390) -> None:
    """``name`` is for its download."""
    style = MEASURES[column].format
    scale, pattern = (100, f"%{style[:-1]}f%%") if "%" in style else (1, f"%{style.lstrip(',')}")
    numbers = {column: "Estimate", f"{column}_lower": "Lower", f"{column}_upper": "Upper"}
    notes = [
        ", ".join(filter(None, ["use with care" * (status != "ok"), "extrapolated" * bool(is_extrapolated)]))
        for status, is_extrapolated in zip(frame["fit_status"], frame["is_extrapolated"], strict=True)
    ]
    shown = pd.concat([frame["name"], frame[list(numbers)] * scale], axis=1)
    columns = {name: st.column_config.NumberColumn(title, format=pattern) for name, title in numbers.items()}
    st.dataframe(
        shown.assign(Note=notes) if any(notes) else shown,
        hide_index=True,
        height=min(height, 35 * (len(shown) + 1) + 3),
        placeholder="none",
        column_config={"name": "Place", **columns},
    )
    download(frame, name)
