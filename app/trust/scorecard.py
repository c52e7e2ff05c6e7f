"""Every method's scores on one series of surveys."""

import pandas as pd
import streamlit as st

from app.data import query
from app.parts.surveys import COUNTRIES, in_order, survey_label
from app.trust.score_charts import error_by_quarter, estimate_against_survey
from app.trust.scores import FACTOR, FOLD_ERROR, MISS, SIGN_TEST, label, matchups, say_unscored, scorecard
from app.trust.sign_tests import in_words
from app.trust.verdict import FEWEST_RESULTS
from app.widgets.controls import choose
from app.widgets.downloads import download
from app.widgets.text import plain, table, text_table, written
from undercount._answers.words import day


def score_table(scores: pd.DataFrame) -> None:
    """Closest first, each beside one rule's error on the same results, since methods cover different ones."""
    scores = scores.sort_values("miss")
    twice = scores["twice_cases_miss"]
    beside = {"Twice cases, on the same results": written(twice, ".2f")} if twice.notna().any() else {}
    coverage = written(scores["coverage"], ".0%").where(scores["coverage"].notna(), "no interval")
    months = [scores[column].dt.strftime("%b %Y") for column in ("first_survey_date", "last_survey_date")]
    columns = {
        "Method": scores["method"].map(label),
        MISS: written(scores["miss"], ".2f"),
        **beside,
        "Estimate \u00f7 survey": written(1 + scores["bias"], ".2f"),
        "Inside its interval": coverage,
        "Results": written(scores["observations"], ",") + ", " + months[0] + " to " + months[1],
    }
    text_table(pd.DataFrame(columns))
    for score in scores.itertuples():
        notes = []
        if pd.notna(score.counted_from):
            notes.append(f"Leaves out infections before {day(score.counted_from)}.")
        if score.observations_with_warning:
            notes.append(f"Results from fits with a warning: {score.observations_with_warning}.")
        if notes:
            st.caption(f"**{plain(label(str(score.method)))}.** {plain(' '.join(notes))}")


def each_pair(yardstick: str) -> None:
    pairs = matchups().query("yardstick == @yardstick and method > rival")
    with st.expander("Each pair of methods, on the results that both cover"):
        st.caption(SIGN_TEST)
        columns = {
            "Method": pairs["method"].map(label),
            "Rival": pairs["rival"].map(label),
            "Sign test, by region": in_words(pairs),
            MISS: written(pairs["miss"], ".2f"),
            "The rival's factor": written(pairs["rival_miss"], ".2f"),
            "Results": pairs["observations"],
        }
        table(pd.DataFrame(columns))


def series_scores(scores: pd.DataFrame, yardstick: str) -> None:
    held_out, fitted = scores[scores["is_held_out"]], scores[~scores["is_held_out"]]
    if not held_out.empty:
        st.subheader("Methods that never saw these surveys", anchor=False)
        st.caption(
            FOLD_ERROR
            if yardstick in COUNTRIES
            else f"{FACTOR} Estimate \u00f7 survey is the median ratio, so above 1 a method runs high. "
            "Methods cover different dates, and early surveys are harder, so set each miss beside that of "
            "twice the reported cases on the same results."
        )
        score_table(held_out)
    if held_out["rank"].notna().any():
        each_pair(yardstick)
    if not fitted.empty:
        st.subheader("Methods that were fitted to them", anchor=False)
        st.caption("Their agreement is no evidence.")
        score_table(fitted)
    run = query("select distinct method from marts.fit_diagnostics order by method")["method"]
    if absent := [label(method) for method in run if method not in set(scores["method"])]:
        st.caption(f"No estimate for the days and regions of these surveys: {plain(', '.join(absent))}.")
    download(scores, "Scorecard")


def offered_surveys(scores: pd.DataFrame) -> list[str]:
    """Those on which more methods can be compared come first."""
    counts = scores[~scores["is_baseline"] & (scores["observations"] >= FEWEST_RESULTS)][
        "yardstick"
    ].value_counts()
    return sorted(in_order(scores["yardstick"]), key=lambda name: (name in COUNTRIES, -counts.get(name, 0)))


def show() -> None:
    scores = scorecard()
    if scores.empty:
        say_unscored()
        return
    st.markdown(
        "The joint model and the scaled rules predict each survey's result. For the others, the share ever "
        "infected is set against a survey taken 14 days later; antibodies wane, so running above a late one "
        "need not be an error."
    )
    yardstick = choose("Survey", "yardstick", offered_surveys(scores), name=survey_label, width=320)
    scores = scores[scores["yardstick"] == yardstick]
    series_scores(scores, yardstick)
    estimate_against_survey(scores, yardstick)
    error_by_quarter(yardstick)
