"""The scorecard's rows, and the names of the methods and simple rules in it."""

import pandas as pd
import streamlit as st

from app import data
from app.data import query

BASELINES = {
    "scaled_cases": "Scaled cases",
    "scaled_deaths": "Scaled deaths",
    "twice_reported_cases": "Twice reported cases",
    "reported_cases": "Reported cases",
}
FOLD_ERROR = (
    "The **fold error** is the factor by which the typical country is missed: 2 means double or half. Scaled "
    "deaths divides deaths by the fatality rate of a country's ages, and scales that by others' surveys."
)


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
