"""The verdict on the method to quote, and on each of the others."""

import pandas as pd
import streamlit as st

from app import data
from app.parts.surveys import COUNTRIES, survey_label
from app.trust import countries, swabs
from app.trust.scores import FACTOR, MISS, SIGN_TEST, label, matchups, say_unscored, scorecard
from app.trust.sign_tests import in_words
from app.trust.verdict import unseen_scores, verdict
from app.widgets.downloads import download
from app.widgets.text import headline, plain, text_table, written


def series_table(judged: pd.DataFrame) -> None:
    columns = {
        "Survey": judged["yardstick"].map(survey_label),
        MISS: written(judged["miss"], ".2f"),
        "The better simple rule's": written(judged["rival_miss"], ".2f"),
        "Sign test, by region": in_words(judged),
        "Inside its interval": written(judged["coverage"], ".0%"),
        "Results": written(judged["observations"], ","),
    }
    text_table(pd.DataFrame(columns))
    st.caption(
        f"{FACTOR} One simple rule doubles reported cases, and the other scales them by other regions' "
        f"surveys. {SIGN_TEST} Surveys have errors of their own, and a bias that all of them share would not "
        "show here."
    )


def too_few(rows: pd.DataFrame) -> None:
    each = (
        f"{survey_label(row['yardstick'])} ({row['observations']}), missed by a factor of {row['miss']:.2f}"
        for row in rows.to_dict("records")
    )
    st.caption(f"Too few results to count in the verdict: {plain('; '.join(each))}.")


def verdicts(scores: pd.DataFrame, pairs: pd.DataFrame) -> None:
    lead = data.lead_place()
    quoted = data.answer_weeks(lead.region)[0]["method"] if lead else scores["method"].iloc[0]
    finding, support = verdict(scores, pairs, quoted)
    headline(f"**{plain(label(quoted))}** gives the figures to quote. It {plain(finding)}")
    st.markdown(plain(support))
    unseen = unseen_scores(scores, pairs, quoted)
    if unseen["is_judged"].any():
        series_table(unseen[unseen["is_judged"]])
        if not unseen["is_judged"].all():
            too_few(unseen[~unseen["is_judged"]])
    if len(unseen):
        last = scores.loc[scores["method"] == quoted, "last_survey_date"].max()
        st.markdown(
            f"These surveys end in {last:%B %Y}, and test nothing later. **Track record** has the project's "
            "own tests of the latest weeks, and of the level after the last survey."
        )
    if others := [method for method in data.fitted_methods() if method != quoted]:
        st.subheader("The other methods", anchor=False)
        st.markdown(
            "\n".join(
                f"- **{plain(label(name))}** {plain(' '.join(verdict(scores, pairs, name)))}"
                for name in others
            )
        )


def show() -> None:
    scores, pairs = scorecard(), matchups()
    of_countries = scores["yardstick"].isin(COUNTRIES)
    if not of_countries.all():
        verdicts(scores[~of_countries], pairs)
    if swabbed := swabs.finding():
        st.subheader("Swab surveys", anchor=False)
        st.markdown(swabbed)
        st.caption(FACTOR)
    if of_countries.any():
        st.subheader("Countries that the joint model had not seen", anchor=False)
        st.markdown(f"{' '.join(countries.verdict(scores, pairs))} **Countries** has each one's score.")
    if scores.empty:
        say_unscored()
    else:
        download(scores, "Scorecard")
