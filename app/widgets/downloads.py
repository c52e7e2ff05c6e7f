"""CSV downloads that are safe to open in a spreadsheet."""

import re

import pandas as pd
import streamlit as st

from app.data import is_simulated, region_name
from undercount._answers.words import as_cell_text

LONGEST_NAME = 120


def to_csv(frame: pd.DataFrame) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers are untouched."""
    safe = frame.rename(columns=as_cell_text)
    for position, dtype in enumerate(frame.dtypes):
        if dtype.kind == "O":
            safe.isetitem(position, frame.iloc[:, position].astype(object).map(as_cell_text))
    return safe.to_csv(index=False).encode()


def download(frame: pd.DataFrame, name: str, *, is_real: bool = False) -> None:
    """A button that writes the file, named for its region, when pressed.

    ``name`` is unique on the page. ``is_real`` is for rows that do not come from the warehouse.
    """
    regions = frame["region"].dropna().unique() if list(frame).count("region") == 1 else []
    place = region_name(str(regions[0])) if len(regions) == 1 else ""
    stem = re.sub(r"\W+", "-", f"{name} {'' if place in name else place}".lower()).strip("-")[:LONGEST_NAME]
    if is_simulated() and not is_real:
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
