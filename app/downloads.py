"""CSV downloads that are safe to open in a spreadsheet."""

import re

import pandas as pd
import streamlit as st

from app.data import query

FORMULA_START = re.compile(r"[\t\r\n]|\s*[=+\-@]")


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and FORMULA_START.match(cell) else cell


def to_csv(frame: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers are untouched."""
    safe = frame.rename(columns=_as_text)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind == "O":
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(_as_text))
    return safe.to_csv(index=False).encode()


def download(frame: pd.DataFrame, name: str) -> None:
    """A button that writes the file only when pressed. ``name`` must be unique on the page."""
    stem = re.sub(r"\W+", "-", name.lower()).strip("-")
    if query("select 1 from marts.regions where is_simulated limit 1").size:
        stem = f"simulated-{stem}"
        frame = frame.assign(is_simulated=True)
    st.download_button(
        "Download CSV",
        lambda: to_csv(frame),
        file_name=f"{stem}.csv",
        mime="text/csv",
        key=f"download:{name}",
        on_click="ignore",
        type="tertiary",
        icon=":material/download:",
    )
