"""How far to trust one answer: the place's surveys, the checks on its fit, and the other methods."""

import pandas as pd
import streamlit as st

from app import charts, data
from app.data import query
from app.parts.surveys import NATIONAL, POOLED, colours_of, family, in_order, survey_label
from app.widgets.text import plain, table, text_table
from undercount._answers.answers import Answer
from undercount._answers.places import Place
from undercount._answers.words import interval_name, percent, with_interval


def surveyed_place(place: Place) -> Place:
    """Surveys are of states, so a county is judged by its state's."""
    return data.places()[place.parent] if place.level == "county" and place.parent else place


def predictions(method: str, region: str) -> pd.DataFrame:
    """Each survey result of a region, or else of its members, beside what the method made of it."""
    if method == "joint":
        # The US is judged by its states' surveys where it is their sum, and the world by its countries'.
        rows = f"""
            select series, region, site, survey_date, positive_share, columns('^predicted_share'),
                interval_level, is_held_out
            from marts.survey_predictions where method = $1 and kind = 'antibody' and positive_share > 0
                and (series = '{NATIONAL}') = {region in data.fitted_countries()}
        """
    else:
        rows = f"""
            select yardstick as series, region, survey_date, positive_share, interval_level, is_held_out,
                ever_infected_share as predicted_share, ever_infected_share_lower as predicted_share_lower,
                ever_infected_share_upper as predicted_share_upper
            from marts.scorecard_pairs where method = $1 and yardstick in {POOLED}
        """
    return query(
        f"""
        select
            results.*,
            abs(predicted_share / positive_share - 1) as miss,
            positive_share between predicted_share_lower and predicted_share_upper as is_covered
        from ({rows}) as results
        inner join marts.regions using (region)
        where $2 in (region, parent) and predicted_share is not null
        qualify region = $2 or not bool_or(region = $2) over ()
        order by survey_date, series
        """,
        method,
        region,
    )


def checks(method: str, region: str) -> pd.DataFrame:
    if not data.has("fit_checks"):
        return pd.DataFrame({"passed": pd.Series(dtype=bool), "detail": pd.Series(dtype=str)})
    return query(
        "select passed, detail from marts.fit_checks where method = ? and region = ?", method, region
    )


def badges(answer: Answer) -> str:
    """The verdict in a line of Markdown, for just under the sentence."""
    method, surveyed = answer.row["method"], surveyed_place(answer.place)
    results, checked = predictions(method, surveyed.region), checks(method, answer.place.region)
    misses, failed = results.loc[results["is_held_out"], "miss"], int((~checked["passed"]).sum())
    parts = [f":blue-badge[{plain(answer.row['method_label'])}]"]
    if "below the reported cases, so do not quote it" in answer.row["caveat"]:
        parts.append(":red-badge[:material/block: Fewer infections than cases]")
    if failed:
        parts.append(f":orange-badge[:material/warning: Failed {failed} of {len(checked)} checks]")
    elif answer.row["fit_status"] != "ok":
        parts.append(":orange-badge[:material/warning: Use with care]")
    elif len(checked):
        parts.append(":green-badge[:material/check: Passed its checks]")
    whose = "" if surveyed == answer.place else "the state's "
    tested = (
        f"Typical miss on {whose}unseen surveys: {misses.median():.0%}"
        if len(misses)
        else "No unseen survey tests it"
    )
    return " ".join([*parts, f":gray-badge[{tested}]"])


def _record(results: pd.DataFrame, where: str) -> str:
    unseen, seen = results[results["is_held_out"]], int((~results["is_held_out"]).sum())
    text = ""
    if len(unseen):
        text = (
            f"Against **{len(unseen):,} antibody survey result{'s' if len(unseen) > 1 else ''}** {where} "
            f"that it had not seen, the method's typical miss was **{unseen['miss'].median():.0%}** of the "
            f"result, and its {interval_name(unseen)} held {int(unseen['is_covered'].sum()):,} of them. "
        )
    return text + (
        f"It was fitted to {seen:,} result{'s' if seen > 1 else ''} {where}, so agreement is no test."
        if seen
        else ""
    )


def _by_series(results: pd.DataFrame) -> None:
    groups = results.groupby(["series", "is_held_out"])
    order = in_order(results["series"])
    text_table(
        {
            "Survey": survey_label(series) + ("" if is_held_out else " (fitted)"),
            "Results": f"{len(rows):,}",
            "Typical miss": percent(rows["miss"].median(), 0),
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
        st.markdown(f"No antibody survey of {name} tests this estimate. Its caveat says what sets its level.")
        return
    if (results["region"] != place.region).any():
        st.subheader("Against surveys", anchor=False)
        st.markdown(_record(results, f"from {'around' if place.level == 'world' else 'within'} {name}"))
    else:
        charts.show(
            _against_predictions(results),
            title=f"Against surveys of {place.in_a_sentence}",
            caption="Dots are the share found with antibodies; dashes and bars are what was predicted. "
            + _record(results, "from here"),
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
        st.caption("This fit has been through no plausibility checks. `undercount refresh` runs them.")
