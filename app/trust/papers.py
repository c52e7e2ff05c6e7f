"""The papers' headline figures beside this warehouse's."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from app import data
from app.data import query
from app.widgets.downloads import download
from app.widgets.text import plain, table, written
from undercount._answers.words import interval_name, percent, with_interval

CAVEATS = {
    "deconvolution": "The authors' delays came from a restricted line list.",
    "demographic_ifr": "The fatality model here is a substitute for the authors', which was not available.",
}


def writer(quantity: str) -> Callable[[float], str]:
    if quantity == "ifr" or quantity.endswith("_share"):
        return lambda share: percent(share, 2 if quantity == "ifr" else 1)
    return lambda value: f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def figure_text(row: pd.Series, column: str) -> str:
    text = with_interval(row, column, writer(row["quantity"])).removesuffix(" (no interval)")
    return text + (" \u26a0" if column == "estimate" and row["has_warning"] else "")


def show() -> None:
    every = query("from marts.published_figures")
    figures = every[every["estimate"].notna()]
    if figures.empty:
        reasons = " ".join(every["incomparable_reason"].dropna().unique())
        st.info(
            "The papers' figures are about the United States, and this warehouse has none to set beside "
            f"them. {plain(reasons)}"
        )
        return
    st.markdown(
        "The papers' headline figures beside this warehouse's. A difference tests the reproduction only when "
        "the run is like the paper's: real data, the same last day and release, and the paper's preset."
    )
    marked = figures.assign(has_warning=figures["fit_status"].eq("warning"))
    for (method, citation), rows in marked.groupby(["method", "citation"]):
        st.subheader(plain(f"{data.method_label(method)}: {citation}"), anchor=False)
        reasons = " ".join(rows["incomparable_reason"].dropna().unique())
        levels = interval_name(pd.DataFrame({"interval_level": rows["published_interval_level"]}))
        verdict = f"**Not comparable where unticked.** {plain(reasons)}" if reasons else "**Comparable.**"
        warning = " \u26a0 marks a fit with a warning: see Fits." if rows["has_warning"].any() else ""
        st.caption(f"{verdict} Brackets hold the {levels}.{warning} {CAVEATS.get(method, '')}")
        columns = {
            "Figure": rows["figure"],
            "Region": rows["region"],
            "By": rows["date"].dt.strftime("%Y-%m-%d"),
            "Published": rows.apply(figure_text, axis=1, column="published"),
            "Here": rows.apply(figure_text, axis=1, column="estimate"),
            "Here \u00f7 published": written(1 + rows["relative_difference"], ".2f"),
            "Comparable": rows["is_comparable"],
        }
        table(pd.DataFrame(columns))
    if left_out := len(every) - len(figures):
        st.caption(f"Published figures left out, since this warehouse does not estimate them: {left_out}.")
    download(figures, "Published figures")
