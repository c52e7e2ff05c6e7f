"""Tables of text."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from undercount._answers.words import plain


def text_table(rows: Sequence[Mapping[Any, str]]) -> None:
    """A table whose cells wrap, and show as they were typed. The first column heads the rows."""
    cells = pd.DataFrame(rows).map(plain).rename(columns=plain)
    st.table(cells.set_index(cells.columns[0]), border="horizontal")
