"""The joint model: its answer, its fit to each stream, the rates that link them, and its parameters."""

import pandas as pd
import streamlit as st

from app import charts, data
from app.data import query
from app.parts import joint_parameters, method_page, place_trust
from app.parts.method_page import region_name
from app.widgets.controls import choose
from app.widgets.downloads import download
from app.widgets.text import plain
from undercount._answers.answers import for_date
from undercount._answers.words import interval_name

METHOD = "joint"
STREAMS = {"cases": "Cases", "admissions": "Hospital admissions", "deaths": "Deaths"}
REPORTED, FITTED, DISCOUNTED = "Reported", "Fitted", "Given little weight"
# Below this weight, the fit has mostly set a report aside.
LITTLE_WEIGHT = 0.25
RATES = {
    "detected_share": ("Detection", "Reported cases per infection", ".1%"),
    "admitted_share": ("Admission", "Hospital admissions per infection", ".2%"),
    "ifr": ("Fatality", "Deaths per infection", ".2~%"),
    "reproduction_number": ("Reproduction number", "People infected by each infected person", ".2f"),
}


def choose_log() -> bool:
    options = ["linear", "log"]
    return choose("Scale", "scale", options, name=str.capitalize, widget=st.radio, horizontal=True) == "log"


def sources_of(region: str, stream: str) -> str:
    names = query(
        "select distinct source from marts.joint_sources where region = ? and stream = ? order by 1",
        region,
        stream,
    )["source"]
    publishers = "; ".join(dict.fromkeys(map(data.publisher, names)))
    return f" Source: {plain(publishers)}." if publishers else ""


def stream_chart(region: str, stream: str, rows: pd.DataFrame, span: charts.Spec, is_log: bool) -> None:
    counts = ["reported", "expected", "expected_lower", "expected_upper"]
    weekly = rows.assign(**{column: rows[column] / rows["weeks"] for column in counts})
    # No line is drawn across weeks with no report.
    weekly["run"] = (rows["week_ending"].diff().dt.days > 7 * rows["weeks"]).cumsum()
    reports = weekly.drop(columns="fit_status").assign(
        kind=(weekly["weight"] < LITTLE_WEIGHT).map({True: DISCOUNTED, False: REPORTED})
    )
    if is_log:
        weekly, reports = weekly[weekly["expected_lower"] >= 0.1], reports[reports["reported"] > 0]
    merged = " A report that covers several weeks is divided among them." if (rows["weeks"] > 1).any() else ""
    charts.show(
        charts.layer(
            charts.points(reports, "week_ending", "reported", series="kind", size=22, log=is_log),
            charts.estimates(weekly, "week_ending", "expected", series=FITTED, log=is_log),
            span,
        ),
        title=f"{STREAMS[stream]} in {region_name(region)}",
        caption=f"Weekly counts, with the fit's {interval_name(rows)}.{merged}{sources_of(region, stream)}",
        data=rows,
        colours={FITTED: charts.method_colour(METHOD), REPORTED: charts.GREY, DISCOUNTED: charts.PALETTE[0]},
        height=260,
    )


def streams() -> None:
    region = method_page.pick_region(METHOD, "joint_streams")
    rows = method_page.region_rows("joint_streams", region, "week_ending")
    st.markdown(
        "One curve of infections must explain all of these at once. A report far from the rest, such as a "
        "backlog released in one week, is given little weight."
    )
    is_log, span = choose_log(), charts.period(rows["week_ending"].min(), rows["week_ending"].max())
    for stream, title in STREAMS.items():
        if len(own := rows[rows["stream"] == stream]):
            stream_chart(region, stream, own, span, is_log)
        else:
            st.caption(f"{title}: none were reported for {plain(region_name(region))}.")


def rates() -> None:
    region = method_page.pick_region(METHOD, "infections_daily")
    weeks = query(
        "from marts.infections_weekly where method = 'joint' and region = ? order by week_ending", region
    )
    given = [column for column in RATES if weeks[column].notna().any()]
    if not given:
        st.info(f"The model gives these for each region within {plain(region_name(region))}. Choose one.")
        return
    st.markdown("What became of the infections of each week. These rates link the curve to the reports.")
    span = charts.period(weeks["week_ending"].min(), weeks["week_ending"].max())
    for position, column in enumerate(given):
        title, unit, format = RATES[column]
        rows = weeks[weeks[f"{column}_lower"] > 0]
        spec = charts.estimates(rows, "week_ending", column, series=METHOD, format=format, log=True)
        rules = [charts.rule(1)] if column == "reproduction_number" else []
        if position % 2 == 0:
            pair = st.columns(2, gap="large")
        with pair[position % 2]:
            charts.show(
                charts.layer(*charts.after_last_survey(rows, "week_ending"), *rules, spec, span),
                title=title,
                caption=f"{unit}, with its {interval_name(weeks)}, on a log scale.",
                data=rows.filter(regex=f"^(region|week_ending|{column}.*|interval_level|fit_status)$"),
            )


def surveys() -> None:
    region = method_page.pick_region(METHOD, "infections_daily")
    st.markdown(
        "Antibody surveys set the level. To test it, the model is fitted again without a region's surveys, "
        "and predicts what they found, allowing for waning and for each survey's own bias."
    )
    place_trust.surveys(for_date(data.places()[region], data.answer_weeks(region), None))


def parameters() -> None:
    region = method_page.pick_region(METHOD, "joint_parameters")
    every = method_page.region_rows("joint_parameters", region, "parameter")
    st.markdown(f"Regions that are fitted together share these. Brackets hold the {interval_name(every)}.")
    joint_parameters.show(every)
    download(every, "Joint parameters")


st.title("Joint model", anchor=False)
st.markdown(
    "One curve of infections explains a region's cases, hospital admissions, deaths and antibody surveys "
    "together, and regions with no survey borrow from those with one. **This is the estimate to quote.** "
    "After the last survey, its level rests on the assumption that severity changes slowly."
)
method_page.show(METHOD, {"Streams": streams, "Rates": rates, "Surveys": surveys, "Parameters": parameters})
