"""Text that shows as it was typed, alone and in tables."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd
import streamlit as st


def plain(text: object) -> str:
    """Escape text for anything that Streamlit reads as Markdown, so that it shows as it was typed."""
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))
    # Links, icons and emoji are found after escapes are read; a word joiner breaks them up unseen.
    return re.sub(r"(\\:(?=\S)|\\@|(?i:www))", "\\1\u2060", escaped)


def plain_piece(text: str) -> str:
    """As `plain`, but it keeps a space at either end, for text that is joined to more."""
    return plain(f"|{text}|")[2:-2]


def headline(markdown: str) -> None:
    """The sentence that a page leads with."""
    st.container(key="sentence").subheader(markdown, anchor=False)


def text_table(rows: Iterable[Mapping[Any, str]] | pd.DataFrame) -> None:
    """A table whose cells wrap, and show as they were typed. The first column heads the rows."""
    cells = pd.DataFrame(rows).map(plain).rename(columns=plain)
    st.table(cells.set_index(cells.columns[0]), border="horizontal")


def written(values: pd.Series, format: str) -> pd.Series:
    return values.map(lambda value: "" if pd.isna(value) else f"{value:{format}}")


def table(frame: pd.DataFrame) -> None:
    st.dataframe(frame, hide_index=True, height="content" if len(frame) <= 30 else 420, placeholder="")
