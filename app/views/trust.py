"""How far to trust each method: against surveys, each other and the papers, and how the fits went."""

from collections.abc import Callable
from typing import Any

import pandas as pd
import streamlit as st

from app import charts, data
from app.controls import choose, choose_region, fit_notes
from app.data import query, region_name
from app.downloads import download
from app.method_page import show_section
from app.surveys import in_order, survey_label
from app.tables import text_table
from app.verdict import FEWEST_RESULTS, unseen_scores, verdict
from undercount._answers.words import day, interval_name, percent, plain, short_day, with_interval

BASELINES = {
    "scaled_cases": "Scaled cases",
    "twice_reported_cases": "Twice reported cases",
    "reported_cases": "Reported cases",
}
BASELINE_COLOURS = {
    "Scaled cases": "#8C6D31",
    "Twice reported cases": "#E69F00",
    "Reported cases": charts.GREY,
}
QUANTITIES = {"infections_per_100k": "Weekly infections per 100,000", "ever_infected_share": "Ever infected"}
LARGEST_RATIO = 20
CAVEATS = {
    "deconvolution": "The authors' delays came from a restricted line list.",
    "demographic_ifr": "The fatality model here is a substitute for the authors', which was not available.",
}


def label(method: str) -> str:
    return BASELINES.get(method) or charts.method_label(method)


def written(values: pd.Series, format: str) -> pd.Series:
    return values.map(lambda value: "" if pd.isna(value) else f"{value:{format}}")


def table(frame: pd.DataFrame) -> None:
    st.dataframe(frame, hide_index=True, height="content" if len(frame) <= 30 else 420, placeholder="")


def score_table(scores: pd.DataFrame) -> None:
    """Closest first, each beside one rule's error on the same results, since methods cover different ones."""
    scores = scores.sort_values("median_abs_error")
    coverage = written(scores["coverage"], ".0%").where(scores["coverage"].notna(), "no interval")
    months = [scores[column].dt.strftime("%b %Y") for column in ("first_survey_date", "last_survey_date")]
    columns = {
        "Method": scores["method"].map(label),
        "Typical miss": written(scores["median_abs_error"], ".0%"),
        "Twice cases, on the same results": written(scores["baseline_median_abs_error"], ".0%"),
        "Bias": written(scores["bias"], "+z.0%"),
        "Within its interval": coverage,
        "Results": written(scores["observations"], ",") + ", " + months[0] + " to " + months[1],
    }
    text_table(pd.DataFrame(columns).to_dict("records"))
    for score in scores.itertuples():
        notes = []
        if pd.notna(score.counted_from):
            notes.append(f"Leaves out infections before {day(score.counted_from)}.")
        if score.observations_with_warning:
            notes.append(f"Results from fits with a warning: {score.observations_with_warning}.")
        if notes:
            st.caption(f"**{plain(label(str(score.method)))}.** {plain(' '.join(notes))}")


def matchups(yardstick: str) -> None:
    pairs = query("from marts.scorecard_matchups where yardstick = ? and method > rival", yardstick)
    with st.expander("Each pair of methods, on the results that both cover"):
        st.caption(
            "A method wins if it is closer in more regions than chance would explain (a sign test at 5%)."
        )
        columns = {
            "Method": pairs["method"].map(label),
            "Rival": pairs["rival"].map(label),
            "Outcome": pairs["outcome"],
            "Error": written(pairs["median_abs_error"], ".0%"),
            "Rival's error": written(pairs["rival_median_abs_error"], ".0%"),
            "Regions closer": pairs["regions_closer"],
            "Regions further": pairs["regions_further"],
            "Results": pairs["observations"],
        }
        table(pd.DataFrame(columns))


def scorecard(scores: pd.DataFrame, yardstick: str) -> None:
    held_out, fitted = scores[scores["is_held_out"]], scores[~scores["is_held_out"]]
    if not held_out.empty:
        st.subheader("Methods that never saw these surveys", anchor=False)
        st.caption(
            "The **typical miss** is the median gap as a share of the survey's result, and **bias** the same "
            "with its sign. Methods cover different dates, and early surveys are harder, so set each miss "
            "beside that of twice the reported cases on the same results."
        )
        score_table(held_out)
    if held_out["rank"].notna().any():
        matchups(yardstick)
    if not fitted.empty:
        st.subheader("Methods that were fitted to them", anchor=False)
        st.caption("Their agreement is no evidence.")
        score_table(fitted)
    run = query("select distinct method from marts.fit_diagnostics order by method")["method"]
    if absent := [label(method) for method in run if method not in set(scores["method"])]:
        st.caption(f"No estimate for the days and regions of these surveys: {plain(', '.join(absent))}.")
    download(scores, "Scorecard")


def estimate_against_survey(scores: pd.DataFrame, yardstick: str) -> None:
    methods = scores.assign(preference=scores["method"].map(data.methods()["preference"])).sort_values(
        ["is_held_out", "preference"], ascending=[False, True]
    )
    method = choose("Method", "scored", methods["method"], name=label, width=320)
    pairs = query("from marts.scorecard_pairs where yardstick = ? and method = ?", yardstick, method)
    if not data.has("scorecard_pairs", "predicted_share"):
        pairs = pairs.rename(columns=lambda name: name.replace("ever_infected", "predicted"))
    drawn = pairs[pairs["predicted_share"] > 0].assign(method=label(method))
    drawn["tip"] = [
        f"{region_name(row['region'])}, {short_day(row['survey_date'])}: the survey found "
        f"{percent(row['positive_share'])}, and the estimate was {with_interval(row, 'predicted_share')}"
        for row in drawn.to_dict("records")
    ]
    # A log axis has no place for a bound of zero.
    drawn["predicted_share_lower"] = drawn["predicted_share_lower"].where(lambda bound: bound > 0)
    dots = charts.points(
        drawn.drop(columns=["positive_share_lower", "positive_share_upper"]),
        "positive_share",
        "predicted_share",
        y_title="Estimate",
        format=".1%",
        log=True,
        size=22 if len(drawn) > 50 else 70,
    )
    # Results with the same share have nothing else in common, so each point speaks for itself.
    del dots["readings"]
    dots["data"] = dots["data"].assign(tip=drawn["tip"])
    survey_axis = charts.axis(drawn, "positive_share", "Survey: share with antibodies", ".1%", log=True)
    for part in dots["layer"]:
        part["encoding"]["x"] = survey_axis | {"scale": {"type": "log", "nice": False, "padding": 12}}
        part["encoding"]["y"]["scale"] = {"type": "log", "nice": False, "padding": 12}
        part["encoding"]["tooltip"] = {"field": "tip", "type": "nominal"}
        if len(drawn) > 50:
            part["mark"]["opacity"] = 0.15 if part["mark"]["type"] == "rule" else 0.65
    shares = drawn[["positive_share", "predicted_share"]]
    diagonal = {
        "data": pd.DataFrame({"share": [shares.min().min(), shares.max().max()]}),
        "mark": {"type": "line", "color": charts.GREY, "strokeDash": [4, 4]},
        "encoding": {channel: {"field": "share", "type": "quantitative"} for channel in "xy"},
    }
    interval = "no interval" if method in BASELINES else f"the estimate's {interval_name(pairs)}"
    charts.show(
        charts.layer(dots, diagonal),
        title="Estimate against survey",
        caption=f"Shares of the population on log scales, with {interval}. On the dashed line the two agree."
        + (
            "" if pairs["is_held_out"].all() else " **Not held out:** the method was fitted to these surveys."
        ),
        data=pairs,
        colours=BASELINE_COLOURS,
        height=380,
    )


def error_by_quarter(yardstick: str) -> None:
    quarters = query("from marts.scorecard_by_quarter where yardstick = ? order by quarter_start", yardstick)
    marked = quarters["method"].map(label) + quarters["is_held_out"].map({True: "", False: " (not held out)"})
    drawn = quarters.assign(
        name=marked, quarter=quarters["quarter_start"].dt.to_period("Q").dt.strftime("%Y Q%q")
    )
    options: dict[str, Any] = {"series": "name", "y_title": "Typical miss", "format": ".0%"}
    fitted = drawn[~drawn["is_held_out"]]
    charts.show(
        charts.layer(
            charts.estimates(drawn, "quarter", "median_abs_error", **options),
            charts.points(
                drawn, "quarter", "median_abs_error", details={"observations": "results:"}, **options
            ),
        )
        | {"config": {"axisX": {"labelAngle": 0}}},
        title="Error by quarter",
        caption="Median miss relative to the survey, with no interval. A method may cover only some of a "
        "quarter's results; the tooltip counts them.",
        data=quarters,
        colours=BASELINE_COLOURS
        | dict(zip(fitted["name"], fitted["method"].map(charts.method_colour), strict=True)),
        height=400,
    )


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


def verdicts() -> None:
    scores, lead = scores_or_stop(), data.lead_place()
    run = set(
        query("select distinct method from marts.region_summary where fit_status <> 'failed'")["method"]
    )
    methods = [method for method in data.methods().index if method in run]
    quoted = data.answer_weeks(lead.region)[0]["method"] if lead else scores["method"].iloc[0]
    finding, support = verdict(scores, quoted)
    with st.container(key="sentence"):
        st.subheader(
            f"**{plain(label(quoted))}** gives the figures to quote. It {plain(finding)}", anchor=False
        )
    st.markdown(plain(support))
    if len(unseen := unseen_scores(scores, quoted)):
        columns = {
            "Survey": unseen["yardstick"].map(survey_label),
            "Results": written(unseen["observations"], ","),
            "Typical miss": written(unseen["median_abs_error"], ".1%"),
            "Simple rule's miss": written(unseen["rule_error"], ".1%"),
            "Within its interval": written(unseen["coverage"], ".0%"),
        }
        text_table(pd.DataFrame(columns).to_dict("records"))
        st.caption(
            "A miss of 10% means 22% or 18% where the survey found 20%. One simple rule doubles reported "
            "cases. The other scales them by the ratio of survey to cases in other regions. Surveys have "
            "errors of their own, and a bias that all of them share would not show here."
        )
    if others := [method for method in methods if method != quoted]:
        st.subheader("The other methods", anchor=False)
        st.markdown(
            "\n".join(
                f"- **{plain(label(name))}** {plain(' '.join(verdict(scores, name)))}" for name in others
            )
        )
    download(scores, "Scorecard")


def offered_surveys(scores: pd.DataFrame) -> list[str]:
    """Those on which more methods can be compared come first."""
    counts = scores[~scores["is_baseline"] & (scores["observations"] >= FEWEST_RESULTS)][
        "yardstick"
    ].value_counts()
    return sorted(in_order(scores["yardstick"]), key=lambda name: -counts.get(name, 0))


def surveys() -> None:
    scores = scores_or_stop()
    st.markdown(
        "The joint model and scaled cases predict each survey's result. For the others, the share ever "
        "infected is set against a survey taken 14 days later; antibodies wane, so running above a late one "
        "need not be an error."
    )
    yardstick = choose("Survey", "yardstick", offered_surveys(scores), name=survey_label, width=320)
    scores = scores[scores["yardstick"] == yardstick]
    scorecard(scores, yardstick)
    estimate_against_survey(scores, yardstick)
    error_by_quarter(yardstick)


def disagreement() -> None:
    regions = query("select distinct region from marts.method_disagreement")["region"]
    if regions.empty:
        st.info("No two methods estimate the same thing for the same week here. Refresh with more methods.")
        return
    region = choose_region(regions)
    weeks = query("from marts.method_disagreement where region = ? order by week_ending", region)
    used = {method for methods in weeks["methods"] for method in methods.split(", ")}
    for method in sorted(used):
        fit_notes(method, [region])
    # The first weeks' ratios, of a handful of infections, would flatten all the rest.
    is_left_out = (weeks["ratio"] > LARGEST_RATIO) & (weeks["ratio"].median() < LARGEST_RATIO)
    hidden = is_left_out.sum()
    left_out = f" Ratios above {LARGEST_RATIO} ({hidden} of them) are in the download." if hidden else ""
    drawn = weeks[weeks["ratio"].notna() & ~is_left_out].assign(
        quantity=weeks["quantity"].map(QUANTITIES),
        highest_method=weeks["highest_method"].map(label),
        lowest_method=weeks["lowest_method"].map(label),
    )
    details = {
        "highest_method": "highest",
        "lowest_method": "lowest",
        "intervals_overlap": "intervals overlap:",
    }
    dots = charts.points(
        drawn,
        "week_ending",
        "ratio",
        series="quantity",
        y_title="Highest estimate \u00f7 lowest",
        format=".2f",
        log=True,
        details=details,
    )
    charts.show(
        charts.layer(dots, charts.rule(1)),
        title="How far apart the methods are",
        caption="A ratio of point estimates, on a log scale: 1 is agreement. Only like is set against like: "
        "shares counted from the start of the epidemic, and whole weeks by date of infection. "
        f"The methods share inputs, so agreement is not accuracy.{left_out}",
        data=weeks,
    )
    by_region = query(
        """
        select
            region, quantity, median(ratio) as median_ratio, avg(intervals_overlap::integer) as overlap_share,
            count(*) as weeks, max(fit_status) as fit_status
        from marts.method_disagreement group by all order by quantity desc, median_ratio desc
        """
    )
    st.subheader("Every region", anchor=False)
    columns = {
        "Region": by_region["region"].map(region_name),
        "Quantity": by_region["quantity"].map(QUANTITIES),
        "Median ratio": by_region["median_ratio"].round(2),
        "Weeks": by_region["weeks"],
        "% with overlapping intervals": (100 * by_region["overlap_share"]).round(),
        "Fits": by_region["fit_status"],
    }
    table(pd.DataFrame(columns))
    download(by_region, "Disagreement by region")


def writer(quantity: str) -> Callable[[float], str]:
    if quantity == "ifr" or quantity.endswith("_share"):
        return lambda share: percent(share, 2 if quantity == "ifr" else 1)
    return lambda value: f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def figure_text(row: pd.Series, column: str) -> str:
    text = with_interval(row, column, writer(row["quantity"])).removesuffix(" (no interval)")
    return text + (" \u26a0" if column == "estimate" and row["has_warning"] else "")


def papers() -> None:
    figures = query("from marts.published_figures")
    st.markdown(
        "The papers' headline figures beside this warehouse's. A difference tests the reproduction only when "
        "the run is like the paper's: real data, the same last day and release, and the paper's preset."
    )
    marked = figures.assign(has_warning=figures["fit_status"].eq("warning") & figures["estimate"].notna())
    for (method, citation), rows in marked.groupby(["method", "citation"]):
        st.subheader(plain(f"{label(method)}: {citation}"), anchor=False)
        reasons = " ".join(rows["incomparable_reason"].dropna().unique())
        levels = interval_name(pd.DataFrame({"interval_level": rows["published_interval_level"]}))
        verdict = f"**Not comparable where unticked.** {plain(reasons)}" if reasons else "**Comparable.**"
        warning = " \u26a0 marks a fit with a warning: see Fits." if rows["has_warning"].any() else ""
        st.caption(f"{verdict} Brackets hold the {levels}.{warning} {CAVEATS.get(method, '')}")
        columns = {
            "Figure": rows["figure"],
            "Region": rows["region"],
            "By": rows["date"].dt.strftime("%Y-%m-%d"),
            "Published": rows.apply(figure_text, axis=1, column="published"),
            "Here": rows.apply(figure_text, axis=1, column="estimate"),
            "Difference": written(rows["relative_difference"], "+z.1%"),
            "Comparable": rows["is_comparable"],
        }
        table(pd.DataFrame(columns))
    download(figures, "Published figures")


def fits() -> None:
    diagnostics = query("from marts.fit_diagnostics")
    if diagnostics.empty:
        st.info("No method has been run on this warehouse. Run `undercount refresh`.")
        return
    counties = [region for region, place in data.places().items() if place.level == "county"]
    order = diagnostics.assign(
        is_ok=diagnostics["status"] == "ok",
        is_county=diagnostics["region"].isin(counties),
        at=diagnostics["method"].map(data.methods()["preference"]),
    )
    diagnostics = diagnostics.loc[order.sort_values(["is_ok", "is_county", "at", "region"]).index]
    counts = pd.crosstab(diagnostics["method"].map(label).rename("Method"), diagnostics["status"])
    counts = counts.reindex(columns=["ok", "warning", "failed", "skipped"], fill_value=0)
    st.subheader("Regions by outcome", anchor=False)
    table(counts.rename(columns=str.capitalize).reset_index())
    st.subheader("Every fit", anchor=False)
    st.caption(
        "R-hat is near 1 when a sampler's chains agree; blanks mean that the method has no such measure. "
        "A fit can converge and still be wrong."
    )
    columns = {
        "Method": diagnostics["method"].map(label),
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


def age(loaded_at: pd.Timestamp) -> str:
    days = (pd.Timestamp.now("UTC").date() - loaded_at.date()).days
    return "today" if days <= 0 else "yesterday" if days == 1 else f"{days:,} days ago"


def sources() -> None:
    files = query("from marts.sources")
    last_days = query(
        """
        select source, max(date) as last_day from marts.reports_daily group by source
        union all select 'cdc_serology', max(date) from marts.antibody_surveys
        union all select 'hhs', max(date) from marts.admissions_daily
        """
    ).set_index("source")["last_day"]
    st.markdown("Credit these publishers, and keep to their terms, when you use the estimates.")
    for source, group in files.groupby("source"):
        publisher, licence = ("; ".join(group[name].dropna().unique()) for name in ("publisher", "licence"))
        simulated = group["is_simulated"].any()
        credit = "Simulated, not from any publisher" if simulated else publisher or "Publisher not recorded"
        facts = [
            "" if simulated else f"Licence: {(licence or 'not recorded').rstrip('.')}.",
            f"Loaded {age(group['loaded_at'].max())}.",
            f"Data through {day(last_days[source])}." if pd.notna(last_days.get(source)) else "",
        ]
        st.markdown(f"**{plain(source)}** \u00b7 {plain(credit)}  \n:gray[{plain(' '.join(facts))}]")
    with st.expander("Files and checksums"):
        table(files[["source", "file_name", "row_count", "loaded_at", "address", "sha256"]])
    download(files, "Sources")


st.title("Trust", anchor=False)
# A link from before there was a verdict names a survey or a method, and no section.
if "section" not in st.query_params and {"yardstick", "scored"} & set(st.query_params):
    st.query_params["section"] = "surveys"
show_section(
    {
        "Verdict": verdicts,
        "Surveys": surveys,
        "Disagreement": disagreement,
        "Papers": papers,
        "Fits": fits,
        "Sources": sources,
    }
)
