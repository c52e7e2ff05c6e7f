"""The demographic IFR method: fatality from age structure, and the shares that follow from it."""

from typing import Any

import pandas as pd
import streamlit as st

from app import charts, data
from app.data import query
from app.parts import method_page
from app.parts.method_page import region_name, region_rows
from app.widgets.controls import list_regions
from app.widgets.downloads import download
from app.widgets.text import plain, text_table
from undercount._answers.words import day, interval_name, percent, with_interval

METHOD = "demographic_ifr"
COLOUR = charts.method_colour(METHOD)
COLOURS = {
    "Fitted": COLOUR,
    "Estimate": COLOUR,
    "Before seeing deaths": charts.PALETTE[0],
    "Reported": charts.GREY,
}
EXCLUSIONS = {
    "too_few_deaths": "Too few deaths",
    "deaths_still_growing": "Deaths still growing",
    "total": "A total",
}
SHARES = {
    "ever_infected_share": ("Share ever infected", "Share of the population", "is_ever_infected_capped"),
    "detected_share": ("Share of infections detected", "Cases per infection", "is_detected_capped"),
}
AUTHORSHIP = {
    "An age-structured SEIR model melded to deaths, with 90% and 68% intervals": "The paper's outline",
    "Its equations, age schedules, priors, likelihood and diagnostics": "Ours",
    "The formulas for the two shares, and the two rules of eligibility": "The paper's",
    "Daily growth, the latest eligible day, the mean IFR, the cap": "Inferred from the paper's figures",
    "One national life table, the daily series and the national IFR": "Ours",
}


def estimates() -> pd.DataFrame:
    return query("select * from marts.demographic_estimates order by region")


def two_intervals(rows: pd.DataFrame, value: str, title: str, format: str) -> charts.Spec:
    """A forest plot with a thick stroke for the 68% interval."""
    inner = [f"{value}_lower_68", f"{value}_upper_68"]
    strokes = {
        "data": rows[["name", *inner]],
        "mark": {"type": "rule", "strokeWidth": 4, "color": COLOUR, "opacity": 0.6},
        "encoding": {
            "y": charts.axis(rows, "name"),
            "x": charts.axis(rows, inner[0], title, format),
            "x2": {"field": inner[1]},
        },
    }
    dots = charts.intervals(
        rows, "name", value, series="Estimate", title=title, format=format, details={"as_of": "by"}
    )
    return charts.layer(strokes, dots)


def fatality() -> None:
    method_page.all_fit_notes(METHOD)
    rows = method_page.ranked(estimates(), "ifr")
    shifts = (rows["ifr"] / rows["prior_ifr"] - 1).dropna()
    if len(shifts):
        st.markdown(
            f"Fitting to deaths moved these IFRs from their prior means by **{shifts.min():+.0%} to "
            f"{shifts.max():+.0%}**. Age structure and the published age schedules supply the rest."
        )
    prior = charts.intervals(
        rows, "name", "prior_ifr", series="Before seeing deaths", title="IFR", format=".2%"
    )
    method_page.show_forest(
        two_intervals(rows, "ifr", "IFR", ".2%"),
        prior,
        rows=rows,
        title="IFR by region",
        caption="Deaths per infection if all ages are infected alike: mean, 68% (thick) and "
        f"{interval_name(rows)}.",
        colours=COLOURS,
    )


def exclusions(rows: pd.DataFrame) -> None:
    st.subheader("Regions without shares", anchor=False)
    counts = rows["exclusion"].map(EXCLUSIONS).value_counts()
    st.caption(
        "The formulas allow no lag from infection to death, so they need a wave that has passed. "
        + " ".join(f"{reason}: {count}." for reason, count in counts.items())
    )
    text_table(
        {
            "Region": data.region_name(row.region),
            "Why": EXCLUSIONS[row.exclusion],
            "Detail": row.exclusion_reason,
        }
        for row in rows.sort_values(["exclusion", "region"]).itertuples()
    )
    download(rows[["region", "exclusion", "exclusion_reason"]], "Regions without shares")


def share_chart(value: str) -> None:
    title, unit, capped = SHARES[value]
    rows = method_page.ranked(estimates(), value)
    caption = f"{unit} on each region's last eligible day, with 68% (thick) and {interval_name(rows)}s."
    if at_cap := rows.loc[rows[capped].eq(True).fillna(False), "region"].tolist():
        caption += f" Capped at 100%: {plain(list_regions(at_cap))}."
    method_page.show_forest(
        two_intervals(rows, value, unit, ".1%"), rows=rows, title=title, caption=caption, colours=COLOURS
    )


def shares() -> None:
    method_page.all_fit_notes(METHOD)
    rows = estimates()
    if rows["ever_infected_share"].isna().all():
        st.info("No region is eligible for shares, for the reasons below. Each still has its IFR.")
    else:
        for column, value in zip(st.columns(2, gap="large"), SHARES, strict=True):
            with column:
                share_chart(value)
    if len(without := rows.dropna(subset=["exclusion"])):
        exclusions(without)


def deaths() -> None:
    region = method_page.pick_region(METHOD, "demographic_daily")
    days, ages = region_rows("demographic_daily", region), region_rows("demographic_ages", region, "age")
    charts.show(
        charts.bars(days, "date", "reported_new_deaths", series="Reported"),
        charts.estimates(days, "date", "expected_deaths", series="Fitted", format=",.1f"),
        title=f"The fit to deaths in {region_name(region)}",
        caption=f"Deaths a day, as published, with backlogs. The {interval_name(days)} is of the expected "
        "count, so reports scatter more widely. Twice the infections at half the IFR would fit about as "
        "well.",
        data=days,
        y_title="Deaths a day",
        colours=COLOURS,
    )
    left, right = st.columns(2, gap="large")
    with left:
        charts.show(
            charts.estimates(days, "date", "expected_cumulative_deaths", series="Fitted"),
            charts.estimates(days, "date", "cumulative_deaths", series="Reported"),
            title="The running toll",
            caption=f"Deaths so far: median and {interval_name(days)}.",
            data=days,
            y_title="Cumulative deaths",
            colours=COLOURS,
        )
    with right:
        charts.show(
            charts.estimates(
                ages[ages["ifr_lower"] > 0],
                "age",
                "ifr",
                series=METHOD,
                x_title="Age, years",
                format=".3~%",
                log=True,
            ),
            title="Fatality by age",
            caption=f"Deaths per infection: mean and {interval_name(ages)}.",
            data=ages,
            y_title="IFR, log scale",
        )


def surveys() -> None:
    rows = query("select * from marts.demographic_survey_checks order by end_date, region, survey")
    if rows.empty:
        st.info("No antibody survey ended on a day, and in a region, that this method covers.")
        return
    method_page.all_fit_notes(METHOD)
    st.markdown(
        f"The {interval_name(rows)} covers **{rows['is_covered'].sum()} of {len(rows)}** antibody surveys, "
        "none of which the method was fitted to. The formula is applied on each survey's last day, and "
        f"that day meets the method's rules for {rows['is_eligible'].sum()} of the {len(rows)}. The count "
        "ignores the surveys' own errors and the waning of antibodies."
    )
    rows = rows.assign(
        name=[
            f"{row.region}, {row.end_date:%d %b %Y}{'' if row.is_covered else ', missed'}"
            + ("" if row.fit_status == "ok" else " *")
            for row in rows.itertuples()
        ]
    )
    axes: dict[str, Any] = {"title": "Share of the population", "format": ".2%"}
    spec = charts.layer(
        charts.intervals(rows, "name", "ever_infected_share", series="Estimate", **axes),
        charts.intervals(rows, "name", "positive_share", series="Survey", details={"survey": ""}, **axes),
    )
    charts.show(
        spec | {"encoding": {"yOffset": {"field": charts.SERIES}}},
        title="Estimates against antibody surveys",
        caption=f"Share ever infected, with its {interval_name(rows)}, and share with antibodies, with the "
        "survey's own interval where it has one.",
        data=rows,
        colours=COLOURS | {"Survey": charts.PALETTE[0]},
        height=method_page.AXIS_PIXELS + 40 * len(rows),
    )
    text_table(
        {
            "Survey": row["survey"] + ("" if pd.isna(row["citation"]) else f", {row['citation']}"),
            "Last day": day(row["end_date"]),
            "Its share": percent(row["positive_share"], 2),
            "Estimate": with_interval(row, "ever_infected_share"),
            "Covered": "Yes" if row["is_covered"] else "No",
        }
        for _, row in rows.iterrows()
    )


st.title("Demographic IFR", anchor=False)
st.markdown(
    "A region's age structure gives its infection fatality ratio (IFR), and its deaths over that ratio "
    "give the shares infected and detected. **Deaths say little about the level of the IFR**, so every "
    "figure inherits the error of the published age schedules. The method follows Sánchez-Romero, di Lego, "
    "Prskawetz and Queiroz (2021), but the model that is fitted to deaths is our substitute for theirs."
)
with st.expander("What is the paper's, and what is ours"):
    text_table({"Part": part, "Whose": whose} for part, whose in AUTHORSHIP.items())
excluded = estimates().dropna(subset="exclusion")
method_page.show(
    METHOD,
    {"IFR": fatality, "Shares": shares, "Deaths": deaths, "Surveys": surveys},
    reasons={
        row.region: f"{EXCLUSIONS[row.exclusion]}: {row.exclusion_reason}. Its IFR is in the next section."
        for row in excluded.itertuples()
    },
)
