"""The scorecard's rows, and the names of the methods and simple rules in it."""

import pandas as pd
import streamlit as st

from app import data
from app.data import query

BASELINES = {
    "scaled_cases": "Scaled cases",
    "twice_reported_cases": "Twice reported cases",
    "reported_cases": "Reported cases",
}


def label(method: str) -> str:
    return BASELINES.get(method) or data.method_label(method)


def scores_or_stop() -> pd.DataFrame:
    scores = query("from marts.scorecard order by is_baseline, method")
    if scores.empty:
        st.info(
            "No antibody survey falls on a day with an estimate, so nothing here has been tested, and the "
            "level rests on assumptions alone. Add the `cdc_serology` source or your own `surveys`, then "
            "refresh."
        )
        st.stop()
    return scores
