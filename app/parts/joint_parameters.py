"""The joint model's parameters as tables: a row for each survey, and the rest in words."""

import re
from collections.abc import Callable

import pandas as pd
import streamlit as st

from app import data
from app.parts.surveys import LABELS, survey_label
from app.widgets.text import text_table
from undercount._answers.words import percent, significant, with_interval

OF_SURVEYS: dict[str, tuple[str, Callable[[float], str]]] = {
    "bias": ("Bias", "{:.2f}".format),
    "waning": ("Waning a year", "{:.2f}".format),
    "false positives": ("False positives", lambda share: percent(share, 2)),
}
TRAITS = {
    "age": "Fatality that its ages imply",
    "usual testing": "Usual tests per person",
    "recent testing": "The week's tests, over its usual",
    "usual vaccination": "Usual share vaccinated",
    "vaccination": "The week's share vaccinated",
}
_CODES = re.compile(rf"\b({'|'.join(name for name in LABELS if name != 'commercial')})\b")


def _in_words(text: str) -> str:
    return _CODES.sub(lambda code: survey_label(code[0]), text).replace("(viral) (random)", "(viral, random)")


def _grid(heading: str, cells: list[tuple[str, str, str]]) -> None:
    """A table from each cell's row, column and text."""
    rows: dict[str, dict[str, str]] = {}
    for row, column, text in cells:
        rows.setdefault(row, {heading: row} | {column: "" for _, column, _ in cells})[column] = text
    text_table(rows.values())


def _list(rows: pd.DataFrame) -> None:
    text_table(
        {
            "Meaning": _in_words(row["description"]),
            "Value": with_interval(row, "estimate", significant).removesuffix(" (no interval)"),
        }
        for row in rows.to_dict("records")
    )


def _surveys(rows: pd.DataFrame) -> None:
    st.subheader("Each series of surveys", anchor=False)
    st.caption(
        "Bias is what a series finds, over what a perfect survey would. Waning is the rate at which the "
        "antibodies that it tests for fade."
    )
    cells = [
        (_in_words(row["subject"]), title, with_interval(row, "estimate", write))
        for term, (title, write) in OF_SURVEYS.items()
        for row in rows[rows["term"] == term].to_dict("records")
    ]
    _grid("Survey", cells)


def _slopes(rows: pd.DataFrame) -> None:
    st.subheader("Why regions report more or less", anchor=False)
    st.caption(
        "What one more unit of a region's trait multiplies its reports per infection by. Ages and tests are "
        "on the natural log scale, and vaccination runs from 0 to 1. They are not causal effects."
    )
    labels = data.streams()["label"]
    cells = [
        (
            TRAITS.get(row["detail"], row["detail"]),
            labels.get(row["subject"], row["subject"]),
            with_interval(row, "estimate", "{:.2f}".format),
        )
        for row in rows.to_dict("records")
    ]
    _grid("Trait", cells)


def show(parameters: pd.DataFrame) -> None:
    """Draw a region's rows of ``marts.joint_parameters``. Those with no term are only listed."""
    rows = parameters if "term" in parameters else parameters.assign(term=None)
    is_of_survey, is_slope = rows["term"].isin(list(OF_SURVEYS)), rows["term"] == "slope"
    if is_of_survey.any():
        _surveys(rows[is_of_survey])
    if is_slope.any():
        _slopes(rows[is_slope])
    rest = rows[~is_of_survey & ~is_slope]
    for kind, title in {"fitted": "Also fitted", "assumed": "Assumed"}.items():
        if len(own := rest[rest["kind"] == kind]):
            st.subheader(title, anchor=False)
            _list(own)
    if len(own := rest[rest["kind"] == "learnt"]):
        with st.expander("How much regions, weeks and surveys vary"):
            _list(own)
