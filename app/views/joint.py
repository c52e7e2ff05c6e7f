"""The joint model: its answer, its fit to each stream, the rates that link them, and its parameters."""

import pandas as pd
import streamlit as st

from app import charts, data
from app.data import query
from app.parts import joint_parameters, method_page, place_trust
from app.parts.method_page import region_name
from app.widgets.downloads import download
from app.widgets.text import plain
from undercount._answers.answers import for_date
from undercount._answers.words import interval_name

METHOD = "joint"
STREAMS = data.streams()
REPORTED, FITTED, DISCOUNTED = "Reported", "Fitted", "Given little weight"
REPRODUCTION = "reproduction_number"
# Below this weight, the fit has mostly set a report aside.
LITTLE_WEIGHT = 0.25
# A log axis would run on for decades below a count of this.
LEAST_COUNT = 0.1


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
    label, unit, is_count = STREAMS.loc[stream, ["label", "unit", "is_count"]]
    format = ",.0f" if is_count else ".3~%" if unit.startswith("share") else ".3~r"
    if is_log:
        weekly = weekly[weekly["expected_lower"] > (LEAST_COUNT if is_count else 0)]
        reports = reports[reports["reported"] > 0]
    merged = " A report that covers several weeks is divided among them." if (rows["weeks"] > 1).any() else ""
    charts.show(
        charts.points(reports, "week_ending", "reported", series="kind", size=22, format=format, log=is_log),
        charts.estimates(weekly, "week_ending", "expected", series=FITTED, format=format, log=is_log),
        span,
        title=f"{label} in {region_name(region)}",
        caption=f"Weekly {plain(unit)}, with the {interval_name(rows)} of the expected "
        f"{'count' if is_count else 'value'}.{merged}" + sources_of(region, stream),
        data=rows,
        colours={FITTED: charts.method_colour(METHOD), REPORTED: charts.GREY, DISCOUNTED: charts.PALETTE[0]},
        height=260,
    )


def streams() -> None:
    region, rows = method_page.pick_rows(METHOD, "joint_streams", "week_ending")
    st.markdown(
        "One curve of infections must explain all of these at once. A report far from the rest, such as a "
        "backlog released in one week, is given little weight. **Each band is for the expected count,** and "
        "leaves out the noise of reporting, so many reports fall outside it even where the fit is good."
    )
    is_log = method_page.is_log_scale(default="linear")
    span = charts.period(rows["week_ending"].min(), rows["week_ending"].max())
    for stream, title in STREAMS["label"].items():
        if len(own := rows[rows["stream"] == stream]):
            stream_chart(region, stream, own, span, is_log)
        else:
            st.caption(f"{plain(title)}: no reports for {plain(region_name(region))}.")


def shares(weeks: pd.DataFrame, stream: str, name: str) -> pd.DataFrame:
    """A stream's share of infections, in columns of this name. The weeks have them for only some streams."""
    if name in weeks:
        return weeks
    rows = method_page.region_rows("joint_shares", weeks["region"].iloc[0], "week_ending")
    return rows[rows["stream"] == stream].rename(columns=lambda column: column.replace("share", name))


def rates() -> None:
    region = method_page.pick_region(METHOD, "infections_weekly")
    weeks = query(
        "from marts.infections_weekly where method = 'joint' and region = ? order by week_ending", region
    )
    counts = STREAMS.loc[STREAMS["is_count"], ["share_name", "share_label", "unit"]]
    panels = [
        (shares(weeks, stream, name), name, title, f"{unit[0].upper()}{unit[1:]} per infection")
        for stream, name, title, unit in counts.itertuples()
    ]
    panels.append((weeks, REPRODUCTION, "Reproduction number", "People infected by each infected person"))
    given = [(rows, column, *words) for rows, column, *words in panels if rows[column].notna().any()]
    if not given:
        st.info(f"The model gives these for each region within {plain(region_name(region))}. Choose one.")
        return
    st.markdown(
        "What became of the infections of each week. These rates link the curve to the reports, so a line "
        "stops where its reports do."
    )
    span = charts.period(weeks["week_ending"].min(), weeks["week_ending"].max())
    for (rows, column, title, unit), cell in zip(given, method_page.two_abreast(), strict=False):
        rows = method_page.with_runs(rows[rows[f"{column}_lower"] > 0], "week_ending")
        format, rules = (".2f", [charts.rule(1)]) if column == REPRODUCTION else (".3~%", [])
        spec = charts.estimates(rows, "week_ending", column, series=METHOD, format=format, log=True)
        with cell:
            charts.show(
                *charts.after_last_survey(rows, "week_ending"),
                *rules,
                spec,
                span,
                title=title,
                caption=f"{plain(unit)}, with its {interval_name(weeks)}, on a log scale.",
                data=rows.filter(regex=f"^(region|week_ending|{column}.*|interval_level|fit_status)$"),
            )


def surveys() -> None:
    region = method_page.pick_region(METHOD, "infections_weekly")
    st.markdown(
        "Surveys set the level. To test it, the model is fitted again without a region's surveys, "
        "and predicts what they found, allowing for waning and for each survey's own bias."
    )
    place_trust.surveys(for_date(data.places()[region], data.answer_weeks(region), None))


def parameters() -> None:
    _, every = method_page.pick_rows(METHOD, "joint_parameters", "parameter")
    st.markdown(f"Regions that are fitted together share these. Brackets hold the {interval_name(every)}.")
    joint_parameters.show(every)
    download(every, "Joint parameters")


st.title("Joint model", anchor=False)
st.markdown(
    f"One curve of infections explains a region's {plain(', '.join(STREAMS['label']).lower())} and surveys "
    "together, and regions with no survey borrow from those with one. **This is the estimate to quote.** "
    "After the last survey, its level rests on assumptions about how fast each report per infection fades."
)
method_page.show(METHOD, {"Streams": streams, "Rates": rates, "Surveys": surveys, "Parameters": parameters})
