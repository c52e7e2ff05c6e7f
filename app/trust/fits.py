"""How each fit went."""

import pandas as pd
import streamlit as st

from app import data
from app.data import query, region_name
from app.widgets.advice import advice
from app.widgets.downloads import download
from app.widgets.text import table


def show() -> None:
    diagnostics = query("from marts.fit_diagnostics")
    if diagnostics.empty:
        st.info(advice("No method has been run on this warehouse. Run `undercount refresh`."))
        return
    order = diagnostics.assign(
        is_ok=diagnostics["status"] == "ok",
        is_county=~diagnostics["region"].isin(data.places().without_counties) & diagnostics["region"].notna(),
        at=diagnostics["method"].map(data.methods()["preference"]),
    )
    diagnostics = diagnostics.loc[order.sort_values(["is_ok", "is_county", "at", "region"]).index]
    counts = pd.crosstab(diagnostics["method"].map(data.method_label).rename("Method"), diagnostics["status"])
    counts = counts.reindex(columns=["ok", "warning", "failed", "skipped"], fill_value=0)
    st.subheader("Regions by outcome", anchor=False)
    table(counts.rename(columns=str.capitalize).reset_index())
    st.subheader("Every fit", anchor=False)
    st.caption(
        "R-hat is near 1 when a sampler's chains agree; blanks mean that the method has no such measure. "
        "A fit can converge and still be wrong."
    )
    columns = {
        "Method": diagnostics["method"].map(data.method_label),
        "Region": diagnostics["region"].map(region_name, na_action="ignore"),
        "Status": diagnostics["status"],
        "Reason": diagnostics["reason"],
        "Largest R-hat": diagnostics["max_r_hat"].round(3),
        "Effective draws": diagnostics["min_ess"].round(),
        "Divergences": diagnostics["divergences"],
        "Seconds": diagnostics["seconds"].round(1),
    }
    shown = pd.DataFrame(columns).dropna(axis="columns", how="all")
    st.dataframe(
        shown,
        hide_index=True,
        height="content" if len(shown) <= 8 else 580,
        # Room for a reason to wrap.
        row_height=68 if "Reason" in shown else None,
        column_config={"Reason": st.column_config.TextColumn(width=520)},
        placeholder="",
    )
    download(diagnostics, "Fit diagnostics")
