"""The scorecard's rows with each miss as a factor, and the names of the methods and simple rules in it."""

import pandas as pd
import streamlit as st

from app import data
from app.data import query
from app.parts.surveys import COUNTRIES

BASELINES = {
    "scaled_cases": "Scaled cases",
    "scaled_deaths": "Scaled deaths",
    "twice_reported_cases": "Twice reported cases",
    "reported_cases": "Reported cases",
}
MISS = "Typically missed by a factor of"
FACTOR = (
    "A factor of 1.25 is like predicting 16% or 25% where a survey found 20%. Half the predictions were "
    "closer than the factor shown."
)
FOLD_ERROR = (
    "Each country counts once, so the factor is the scorecard's fold error: 2 means that the typical country "
    "was put at double or half its surveys. Scaled deaths divides deaths by the fatality rate of a country's "
    "ages, and scales that by other countries' surveys."
)
SIGN_TEST = "A method wins if it is closer in more regions than chance would explain (a sign test at 5%)."


def label(method: str) -> str:
    return BASELINES.get(method) or data.method_label(method)


def _result() -> str:
    """The columns that tell one survey result from another."""
    return "yardstick, region, survey, survey_date" + ", site" * data.has("scorecard_pairs", "site")


def _misses(pairs: str, keys: str, **errors: str) -> str:
    """SQL for the typical factor of each column of relative errors, by ``keys``. A country counts once."""
    logs = (
        f"median(abs(ln(greatest(1 + {error}, 1e-6)))) filter ({error} is not null) as {name}"
        for name, error in errors.items()
    )
    return f"""
        select {keys}, {", ".join(f"exp(median({name})) as {name}" for name in errors)}
        from (
            select {keys}, {", ".join(logs)} from ({pairs})
            group by {keys}, if(yardstick in {tuple(COUNTRIES)}, region, concat_ws('|', {_result()}))
        )
        group by all
    """


def scorecard() -> pd.DataFrame:
    """``marts.scorecard`` with each ``miss``, and that of twice the reported cases on the same results."""
    errors = {"miss": "relative_error", "twice_cases_miss": "baseline_relative_error"}
    misses = _misses("from marts.scorecard_pairs", "method, yardstick", **errors)
    return query(
        f"from marts.scorecard left join ({misses}) using (method, yardstick) order by is_baseline, method"
    )


def is_of_us_states() -> bool:
    return any(place.fips and place.has_estimates for place in data.places().values())


def say_unscored() -> None:
    sources = "the `cdc_serology` source or " * is_of_us_states()
    st.info(
        "No antibody survey falls on a day with an estimate, so the share ever infected is untested here. "
        "A region with no survey of any kind has a level that rests on assumptions. "
        f"To test it, add {sources}your own antibody `surveys`, then refresh."
    )


def by_quarter(yardstick: str) -> pd.DataFrame:
    keys = "method, yardstick, quarter_start"
    pairs = "select *, date_trunc('quarter', survey_date)::date as quarter_start from marts.scorecard_pairs"
    misses = _misses(pairs, keys, miss="relative_error")
    return query(
        f"from marts.scorecard_by_quarter inner join ({misses}) using ({keys}) "
        "where yardstick = ? order by quarter_start, method",
        yardstick,
    )


def matchups() -> pd.DataFrame:
    """``marts.scorecard_matchups``, with the ``miss`` and ``rival_miss`` on the results that both cover."""
    keys = "yardstick, method, rival"
    shared = f"""
        select {_result()}, own.method, rivals.method as rival, own.relative_error,
            rivals.relative_error as rival_error
        from marts.scorecard_pairs as own inner join marts.scorecard_pairs as rivals using ({_result()})
        where own.method <> rivals.method
    """
    misses = _misses(shared, keys, miss="relative_error", rival_miss="rival_error")
    return query(f"from marts.scorecard_matchups left join ({misses}) using ({keys}) order by {keys}")
