"""The verdict on the method to quote, and on each of the others."""

import pandas as pd
import streamlit as st

from app import data
from app.parts.surveys import COUNTRIES, in_order, survey_label
from app.trust.scores import FOLD_ERROR, label, scores_or_stop
from app.trust.verdict import unseen_scores, verdict
from app.widgets.downloads import download
from app.widgets.text import headline, plain, text_table, written


def by_income(scores: pd.DataFrame) -> None:
    """Each country's national surveys were predicted without any of its own."""
    own, rule = (
        scores[scores["method"] == name].set_index("yardstick") for name in ("joint", "scaled_deaths")
    )
    own = own.loc[in_order(own.index)]
    st.subheader("Countries that the joint model had not seen", anchor=False)
    columns = {
        "National surveys": own.index.map(survey_label),
        "Countries": written(own["regions"], ","),
        "Results": written(own["observations"], ","),
        "Fold error": written(own["fold_error"], ".2f"),
        label("scaled_deaths"): written(rule["fold_error"].reindex(own.index), ".2f"),
        "Within its interval": written(own["coverage"], ".0%"),
    }
    text_table(pd.DataFrame(columns))
    st.caption(FOLD_ERROR)


def verdicts(scores: pd.DataFrame) -> None:
    lead = data.lead_place()
    quoted = data.answer_weeks(lead.region)[0]["method"] if lead else scores["method"].iloc[0]
    finding, support = verdict(scores, quoted)
    headline(f"**{plain(label(quoted))}** gives the figures to quote. It {plain(finding)}")
    st.markdown(plain(support))
    if len(unseen := unseen_scores(scores, quoted)):
        columns = {
            "Survey": unseen["yardstick"].map(survey_label),
            "Results": written(unseen["observations"], ","),
            "Typical miss": written(unseen["median_abs_error"], ".1%"),
            "Simple rule's miss": written(unseen["rule_error"], ".1%"),
            "Within its interval": written(unseen["coverage"], ".0%"),
        }
        text_table(pd.DataFrame(columns))
        st.caption(
            "A miss of 10% means 22% or 18% where the survey found 20%. One simple rule doubles reported "
            "cases. The other scales them by the ratio of survey to cases in other regions. Surveys have "
            "errors of their own, and a bias that all of them share would not show here."
        )
    if others := [method for method in data.fitted_methods() if method != quoted]:
        st.subheader("The other methods", anchor=False)
        st.markdown(
            "\n".join(
                f"- **{plain(label(name))}** {plain(' '.join(verdict(scores, name)))}" for name in others
            )
        )


def show() -> None:
    scores = scores_or_stop()
    of_countries = scores["yardstick"].isin(COUNTRIES)
    if not of_countries.all():
        verdicts(scores[~of_countries])
    if of_countries.any():
        by_income(scores[of_countries])
    download(scores, "Scorecard")
