"""How well each country's national surveys were predicted without any of its own."""

import pandas as pd
import streamlit as st

from app import charts
from app.data import query, region_name
from app.parts.surveys import COUNTRIES, in_order, survey_label
from app.trust.score_charts import BASELINE_COLOURS
from app.trust.scores import FOLD_ERROR, MISS, SIGN_TEST, is_of_us_states, label, matchups, scorecard
from app.trust.sign_tests import against_best, in_words, outcomes
from app.trust.verdict import FINDINGS
from app.widgets.advice import advice
from app.widgets.text import headline, text_table, written
from undercount._answers.words import percent

EVERY, RULE = "countries", "scaled_deaths"


def _groups(scores: pd.DataFrame, pairs: pd.DataFrame) -> pd.DataFrame:
    """By income group, the joint model's scores with the rule's miss and the sign test between them."""
    own, rule = (scores[scores["method"] == name].set_index("yardstick") for name in ("joint", RULE))
    own = own.loc[in_order(COUNTRIES.keys() & set(own.index))]
    tests = against_best(pairs, "joint", [RULE])[["regions_closer", "regions_further", "outcome"]]
    return own.assign(rule_miss=rule["miss"]).join(tests)


def verdict(scores: pd.DataFrame, pairs: pd.DataFrame) -> tuple[str, str]:
    """A finding, and the sentences that support it."""
    groups = _groups(scores, pairs)
    every = groups.loc[EVERY]
    return (
        f"Across {every['regions']} countries, each predicted without its own surveys, the typical miss was "
        f"a factor of {every['miss']:.2f}.",
        f"Scaled deaths, a simple rule, missed by {every['rule_miss']:.2f}. Beside it, the joint model was "
        f"{FINDINGS[outcomes(groups)[EVERY]]}. Its {every['interval_level']:.0%} intervals held "
        f"{every['coverage']:.0%} of the {every['observations']} results, which date from "
        f"{every['first_survey_date']:%B %Y} to {every['last_survey_date']:%B %Y}.",
    )


def each_country() -> pd.DataFrame:
    """One row for each country and method, from the country that the joint model missed most."""
    return query(
        """
        select
            region,
            method,
            count(*)::integer as results,
            count(*) filter (is_covered)::integer as inside_interval,
            exp(median(abs(ln(greatest(1 + relative_error, 1e-6))))) as miss,
            exp(median(ln(greatest(1 + relative_error, 1e-6)))) as ratio,
            first(columns('^(survey_date|positive_share|predicted_share)$')
                order by abs(ln(greatest(1 + relative_error, 1e-6))) desc, survey_date) as 'worst_\\0'
        from marts.scorecard_pairs
        where yardstick = ? and method in ('joint', ?)
        group by region, method
        order by max(miss) filter (method = 'joint') over (partition by region) desc, region, method
        """,
        EVERY,
        RULE,
    )


def _chart(rows: pd.DataFrame) -> None:
    drawn = rows.assign(country=rows["region"].map(region_name), name=rows["method"].map(label))
    drawn = drawn.sort_values(["method", "ratio"], ascending=[True, False])
    dots = charts.intervals(drawn, "country", "ratio", series="name", format=".2f")
    for part in dots["layer"]:
        part["encoding"]["x"] = charts.axis(drawn, "ratio", "Predicted \u00f7 surveyed", ".2f", log=True)
        part["encoding"]["x"]["scale"]["padding"] = 12
        part["encoding"]["y"]["axis"]["grid"] = True
    charts.show(
        charts.rule(1, "x"),
        dots,
        title="Country by country",
        caption="The median ratio of prediction to survey, on a log scale. Right of the dashed line is "
        "too high. The worst misses are at the top and the bottom.",
        data=rows,
        colours=BASELINE_COLOURS,
        height=110 + 20 * drawn["country"].nunique(),
    )


def _table(rows: pd.DataFrame) -> None:
    rule = rows[rows["method"] == RULE].set_index("region")["miss"]
    own = rows[rows["method"] == "joint"]
    st.subheader("Every country, worst first", anchor=False)
    columns = {
        "Country": own["region"].map(region_name),
        MISS: written(own["miss"], ".2f"),
        "Scaled deaths' factor": written(own["region"].map(rule), ".2f"),
        "Results inside the interval": own["inside_interval"].astype(str)
        + " of "
        + own["results"].astype(str),
        "Its worst prediction": [
            f"{percent(row['worst_predicted_share'])} for a survey's "
            f"{percent(row['worst_positive_share'])} ({row['worst_survey_date']:%b %Y})"
            for row in own.to_dict("records")
        ],
    }
    text_table(pd.DataFrame(columns))


def _by_income(groups: pd.DataFrame) -> None:
    st.subheader("By income", anchor=False)
    st.caption(f"{FOLD_ERROR} {SIGN_TEST}")
    columns = {
        "National surveys": groups.index.map(survey_label),
        MISS: written(groups["miss"], ".2f"),
        "Scaled deaths' factor": written(groups["rule_miss"], ".2f"),
        "Sign test, by country": in_words(groups),
        "Inside its interval": written(groups["coverage"], ".0%"),
        "Countries": written(groups["regions"], ","),
        "Results": written(groups["observations"], ","),
    }
    text_table(pd.DataFrame(columns))


def show() -> None:
    scores = scorecard()
    if not scores["yardstick"].eq(EVERY).any():
        # A folder of the user's own regions seldom has the world's files.
        remedy = " To score each that has a survey, run `undercount refresh --world`." * is_of_us_states()
        st.info(advice(f"No country is scored against the world's national surveys here.{remedy}"))
        return
    pairs, rows = matchups(), each_country()
    finding, support = verdict(scores, pairs)
    headline(finding)
    st.markdown(f"{support} We designed the model while looking at these surveys, so expect larger misses.")
    _by_income(_groups(scores, pairs))
    _chart(rows)
    _table(rows)
