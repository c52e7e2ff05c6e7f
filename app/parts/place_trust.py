"""The evidence behind an answer's line of trust: all the place's surveys, and the checks on its fit."""

import pandas as pd
import streamlit as st

from app import charts, data
from app.data import query
from app.parts.evidence import checks, predictions, surveyed_place, typical_factor
from app.parts.surveys import colours_of, family, in_order, survey_label
from app.parts.trust_line import missed_by
from app.widgets.advice import advice
from app.widgets.text import plain, table, text_table
from undercount._answers.answers import Answer
from undercount._answers.places import Place
from undercount._answers.words import interval_name, percent, with_interval


def _record(results: pd.DataFrame, where: str) -> str:
    unseen, seen = results[results["is_held_out"]], int((~results["is_held_out"]).sum())
    text, kind = "", "antibody " if (results["kind"] == "antibody").all() else ""
    if len(unseen):
        text = (
            f"Over all dates, the method was tested on **{len(unseen):,} {kind}survey "
            f"result{'s' if len(unseen) > 1 else ''}** {where} that it had not seen. It typically missed "
            f"{missed_by(unseen)}, and its {interval_name(unseen)} held {unseen['is_covered'].sum():,} of "
            f"them ({unseen['is_covered'].mean():.0%}). "
        )
    if seen:
        fitted = f"{seen:,} {'other ' if text else ''}result{'s' if seen > 1 else ''}"
        those = "those" if seen > 1 else "that one"
        text += f"It was fitted to {fitted} {where}, so agreement with {those} is no test."
    return text


def _by_series(results: pd.DataFrame) -> None:
    groups = results.groupby(["series", "is_held_out"])
    order = in_order(results["series"])
    text_table(
        {
            "Survey": survey_label(series) + ("" if is_held_out else " (fitted)"),
            "Results": f"{len(rows):,}",
            "Typically missed by a factor of": f"{typical_factor(rows):.2f}",
            "Within interval": percent(rows["is_covered"].mean(), 0),
        }
        for (series, is_held_out), rows in sorted(groups, key=lambda group: order.index(group[0][0]))
    )


def _against_predictions(results: pd.DataFrame) -> charts.Spec:
    """Each result as a dot on a bar, which is the interval predicted for it."""
    results = results.assign(
        family=results["series"].map(family),
        predicted=[with_interval(row, "predicted_share") for row in results.to_dict("records")],
    )
    is_crowded = len(results) > 30
    found = charts.points(
        results,
        "survey_date",
        "positive_share",
        series="family",
        format=".1%",
        size=26 if is_crowded else 70,
        details={"predicted": "predicted"},
    )
    predicted = charts.points(results, "survey_date", "predicted_share", series="family", format=".1%")
    del predicted["readings"]
    width = 5 if is_crowded else 11
    bar, middle = predicted["layer"]
    bar["mark"] = {"type": "rule", "strokeWidth": width, "opacity": 0.25}
    middle["mark"] = {"type": "point", "shape": "stroke", "size": (width + 2) ** 2, "strokeWidth": 1.5}
    return charts.layer(predicted, found)


def _every_survey(region: str) -> None:
    rows = query(
        """
        select
            strftime(survey_date, '%Y-%m-%d') as "Date", scope as "Scope",
            round(100 * positive_share, 1) as "% positive", sample_size as "Tested", is_used as "Used",
            reason as "Why", survey as "Survey"
        from marts.world_surveys where region = ? order by not is_used, scope <> 'national', survey_date
        """,
        region,
    )
    if len(rows):
        with st.expander(f"Its surveys in SeroTracker: {rows['Used'].sum():,} of {len(rows):,} are used"):
            table(rows)


def surveys(answer: Answer) -> None:
    _against_surveys(answer.row["method"], surveyed_place(answer.place))
    if answer.place.region in data.fitted_countries():
        _every_survey(answer.place.region)


def _against_surveys(method: str, place: Place) -> None:
    results, name = predictions(method, place.region), plain(place.in_a_sentence)
    if results.empty:
        st.subheader("Against surveys", anchor=False)
        st.markdown(f"No survey of {name} tests this estimate. Its caveat says what sets its level.")
        return
    if (results["region"] != place.region).any():
        st.subheader("Against surveys", anchor=False)
        st.markdown(_record(results, f"from {'around' if place.level == 'world' else 'within'} {name}"))
    else:
        # Shares with virus are far smaller than shares with antibodies, and would lie on the axis.
        kind = "antibody" if (results["kind"] == "antibody").any() else results["kind"].iloc[0]
        charts.show(
            _against_predictions(results[results["kind"] == kind]),
            title=f"Against surveys of {place.in_a_sentence}",
            caption=f"Dots are the share found with {'antibodies' if kind == 'antibody' else 'virus'}; "
            f"dashes and bars are what was predicted. {_record(results, 'from here')}",
            data=results,
            colours=colours_of(results["series"].map(family)),
        )
    if results["series"].nunique() > 1:
        _by_series(results)


def fit(answer: Answer) -> None:
    method, region = answer.row["method"], answer.place.region
    checked = checks(method, region)
    reasons = query(
        "select reason from marts.fit_diagnostics where method = ? and region = ?", method, region
    )
    remainder = " ".join(reasons["reason"].dropna())
    st.subheader("Checks on the fit", anchor=False)
    for detail in checked.loc[~checked["passed"], "detail"]:
        st.warning(plain(detail), icon=":material/warning:")
        remainder = remainder.replace(detail, "")
    if remainder.strip():
        (st.caption if answer.row["fit_status"] == "ok" else st.warning)(plain(remainder))
    if len(passed := checked.loc[checked["passed"], "detail"]):
        with st.expander(f"Passed {len(passed)} of {len(checked)} checks", icon=":material/check:"):
            st.markdown("\n".join(f"- {plain(detail)}" for detail in passed))
    elif checked.empty:
        st.caption(
            advice("This fit has been through no plausibility checks. `undercount refresh` runs them.")
        )
