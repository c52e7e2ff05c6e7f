"""Every method's estimates for one region, or one method's for several."""

from datetime import date

import pandas as pd
import streamlit as st

from app import charts, data
from app.charts.measures import DAILY, MEASURES, counting_note
from app.charts.readings import Readings
from app.data import query, region_name
from app.parts import method_page, observations, other_methods
from app.parts.surveys import COLOURS as SURVEY_COLOURS
from app.widgets import controls
from app.widgets.advice import advice
from app.widgets.compared import choose_compared
from app.widgets.downloads import download
from app.widgets.period import asked_period
from app.widgets.text import plain
from undercount._answers.answers import NO_ESTIMATES
from undercount._answers.words import interval_name, short_day

LARGEST_UNDERCOUNT = 100
KEYS = ["method", "region", "name", "date"]
QUALIFIERS = ["interval_level", "fit_status", "is_extrapolated", "counted_from", "includes_reinfections"]
Y_TITLES = {
    "undercount_factor": "Per case",
    "infections_per_100k": "Per 100,000 a day",
    "ever_infected_share": MEASURES["ever_infected_share"].title,
}
REPAIR = "Repaired report"
COLOURS = {
    "Reported cases": charts.GREY,
    "Reported deaths": charts.GREY,
    REPAIR: "#E69F00",
    **SURVEY_COLOURS,
}


def having(daily: pd.DataFrame, column: str) -> pd.DataFrame:
    if column.startswith("infections"):
        # The others' daily figures follow the reports, spikes and all, and are no curve of infections.
        daily = daily[daily["method"].map(data.methods()["is_by_infection_date"]).astype(bool)]
    return daily.dropna(subset=column)[[*KEYS, column, f"{column}_lower", f"{column}_upper", *QUALIFIERS]]


def with_joints_weeks(daily: pd.DataFrame, regions: list[str]) -> pd.DataFrame:
    """joint gives some measures only by week. They stand on each week's last day."""
    if "joint" not in set(daily["method"]):
        return daily
    weeks = query(
        """
        select method, region, week_ending as date, columns('^(reproduction_number|undercount_factor)')
        from marts.infections_weekly
        where method = 'joint' and list_contains(?, region)
        """,
        regions,
    )
    keys = ["method", "region", "date"]
    return daily.fillna(daily[keys].merge(weeks, how="left").drop(columns=keys))


def legend_for(frame: pd.DataFrame) -> str:
    dashes = "; dashed where extrapolated"
    levels = frame.groupby("method")["interval_level"].max().dropna()
    usual = interval_name(frame[frame["interval_level"] == levels.max()])
    others = [
        f"{level:.0%} for {data.method_label(name)}" for name, level in levels[levels < levels.max()].items()
    ]
    exceptions = f" ({', '.join(others)})" if others else ""
    return f"with its {usual}{exceptions}{dashes if frame['is_extrapolated'].any() else ''}."


def unsurveyed(daily: pd.DataFrame) -> list[charts.Spec]:
    """The grey ground of the joint model's own charts."""
    return charts.after_last_survey(daily[daily["method"] == "joint"], "date")


def repair_marks(region: str, count: str, reports: pd.DataFrame) -> charts.Spec:
    """A triangle on the axis for each day at fault in the source that is drawn."""
    repairs = observations.repairs(region)
    repairs = repairs[repairs["measure"] == count].merge(reports[["source", "date"]])
    texts = [
        reason if pd.isna(after) else f"{before:,.0f} became {after:,.0f}. {reason}"
        for before, after, reason in repairs[["value_before", "value_after", "reason"]].to_numpy()
    ]
    position = charts.axis(repairs, "date")
    readings = pd.DataFrame({"at": repairs["date"], "series": REPAIR, "text": texts})
    return {
        "data": repairs[["date"]].assign(series=REPAIR),
        "mark": {"type": "point", "shape": "triangle-up", "filled": True, "size": 55, "opacity": 0.9},
        "encoding": {"x": position, "y": {"datum": 0, "type": "quantitative"}, "color": charts.COLOUR},
        "readings": Readings(readings, "x", position, is_continuous=False),
    }


def over_reports(daily: pd.DataFrame, column: str, count: observations.Count, title: str, unit: str) -> None:
    frame, region = having(daily, column), daily["region"].iloc[0]
    reports = observations.reports(region, count)
    reports = reports[reports["date"] <= (daily if frame.empty else frame)["date"].max()]
    layers = [charts.estimates(frame, "date", column)]
    caption = f"{unit}, {legend_for(frame)}" if len(frame) else "No method shown here estimates this by day."
    if not reports.empty:
        bars = charts.bars(reports, "date", "reported", series=f"Reported {count}")
        layers = [bars, *layers, repair_marks(region, count, reports)]
        members = reports["regions_reporting"].max()
        source = plain(data.publisher(reports["source"].iloc[0]))
        summed = f", summed over {members} regions" if members > 1 else ""
        caption += f" Bars are {count} by date of report{summed}. Source: {source}."
    if count == "cases":
        caption += f" {counting_note(frame)}"
    elif len(frame):
        caption += " The band is for the expected count, so single days scatter outside it."
    charts.show(
        *(unsurveyed(daily) if count == "cases" else []),
        *layers,
        title=title,
        caption=caption,
        data=pd.concat([frame, reports.rename(columns={"reported": f"reported_{count}"})]),
        y_title=unit,
        colours=COLOURS,
        height=400,
    )


def share_with_surveys(daily: pd.DataFrame) -> None:
    frame = having(daily, "ever_infected_share")
    surveys = observations.antibody_surveys(daily["region"].iloc[0])
    surveys = surveys[surveys["date"] <= daily["date"].max()]
    # A share that leaves out the first wave must not pass for the share ever infected.
    late = frame.groupby("method")["counted_from"].min().dropna()
    labels = {
        name: f"{data.method_label(name)}, since {short_day(start)} only" for name, start in late.items()
    }
    labelled = frame.assign(method=frame["method"].replace(labels))
    lines = charts.estimates(labelled, "date", "ever_infected_share", format=".1%")
    details = {"sample_size": "sample of"}
    dots = charts.points(surveys, "date", "positive_share", series="kind", details=details, format=".1%")
    caption = f"Share of the population, {legend_for(frame)}"
    if not surveys.empty:
        caption += (
            " Points are antibody surveys with their published intervals. Antibodies take about two weeks to "
            "appear and later wane, so late surveys are a floor. Trust says which a method was fitted to."
        )
    charts.show(
        *unsurveyed(daily),
        lines,
        dots,
        title=MEASURES["ever_infected_share"].title,
        caption=f"{caption} {counting_note(frame)}",
        data=pd.concat([frame, surveys]),
        y_title="Ever infected",
        colours=COLOURS | {label: charts.method_colour(name) for name, label in labels.items()},
        height=400,
    )


def undercount_lines(frame: pd.DataFrame, series: str) -> charts.Spec:
    """On a logarithmic axis, which has no place for zero, and without the first weeks' huge ratios."""
    column = "undercount_factor"
    drawn = frame[frame[column] > 0].replace({f"{column}_lower": {0: float("nan")}})
    if (drawn[column] <= LARGEST_UNDERCOUNT).any():
        drawn = drawn[drawn[column] <= LARGEST_UNDERCOUNT]
    return charts.estimates(drawn, "date", column, series=series, format=",.1f", log=True)


def measure_chart(daily: pd.DataFrame, column: str, series: str = "method") -> None:
    measure, frame = MEASURES[column], having(daily, column)
    if frame.empty:
        st.subheader(measure.title, anchor=False)
        st.caption("No method shown here estimates this.")
        return
    caption = f"{measure.unit}, {legend_for(frame)}"
    if column == "undercount_factor":
        spec = undercount_lines(frame, series)
        caption += f" The scale is logarithmic; early days above {LARGEST_UNDERCOUNT} are in the download."
    elif column == "reproduction_number":
        drawn = frame[frame[f"{column}_lower"] > 0]
        spec = charts.estimates(drawn, "date", column, series=series, format=measure.format, log=True)
        caption += " The scale is logarithmic."
        if (frame["method"] == "sir").any():
            caption += " The SIR model's ignores immunity, so infections can fall while it is above 1."
        else:
            spec = charts.layer(charts.rule(1), spec)
    else:
        spec = charts.estimates(frame, "date", column, series=series, format=measure.format)
    if series == "method" and frame["method"].nunique() == 1:
        caption = f"{data.method_label(frame['method'].iloc[0])}. {caption}"
    # A region keeps its colour from one chart to the next.
    colours = dict(zip(daily["name"].unique(), charts.PALETTE, strict=False)) if series == "name" else None
    caption += f" {counting_note(frame)}"
    charts.show(
        spec, title=measure.title, caption=caption, data=frame, y_title=Y_TITLES.get(column), colours=colours
    )


def repairs_table(region: str) -> None:
    repairs = observations.repairs(region)
    if repairs.empty:
        return
    with st.expander(f"Repairs to the reports, in every source ({len(repairs):,})"):
        columns = {name: name.replace("_", " ").capitalize() for name in repairs}
        st.dataframe(repairs.assign(date=repairs["date"].dt.date).rename(columns=columns), hide_index=True)
        download(repairs, "Repairs")


def one_region(daily: pd.DataFrame) -> None:
    over_reports(daily, "infections", "cases", "Daily infections", "New infections a day")
    share_with_surveys(daily)
    measure_chart(daily, "reproduction_number")
    measure_chart(daily, "undercount_factor")
    title = "Deaths, reported and fitted" if daily["expected_deaths"].notna().any() else "Reported deaths"
    over_reports(daily, "expected_deaths", "deaths", title, "Deaths a day")
    repairs_table(daily["region"].iloc[0])


def several_regions(daily: pd.DataFrame) -> None:
    for column in ("infections_per_100k", "ever_infected_share", "reproduction_number", "undercount_factor"):
        if daily[column].notna().any():
            measure_chart(daily, column, series="name")


def choose_end(daily: pd.DataFrame, asked: date | None) -> pd.DataFrame:
    """Cut at a month's end: by default the last that two methods share, as later waves dwarf the rest.

    A later date or period that was asked for stays in view.
    """
    months = daily["date"].dt.to_period("M")
    options = sorted(months.unique())
    if len(options) == 1:
        return daily
    default = months.groupby(daily["method"]).max().nlargest(2).min()
    period = asked_period()
    for wanted in filter(None, [asked, period and (period.end or daily["date"].max())]):
        default = min(max(default, pd.Period(wanted, "M")), options[-1])
    last = controls.choose(
        "Show through",
        "through",
        map(str, options),
        default=str(default),
        name=lambda month: pd.Period(month).strftime("%b %Y"),
        widget=st.select_slider,
    )
    return daily[months <= last]


fits = query("select distinct region from marts.region_summary")
fits = fits[fits["region"].isin(set(data.places().at_home) - data.fitted_countries())]
st.title("All methods", anchor=False)
if fits.empty:
    if data.fitted_countries():
        controls.stop_with("Only the joint model estimates countries. See the Answer page.", regions=[])
    controls.stop_with(advice(NO_ESTIMATES))

offered, lead = [region for region in data.places() if region in set(fits["region"])], data.lead_place()
default = lead.region if lead and lead.region in offered else offered[0]
region = method_page.pick_place(offered, default, is_dated=True)
if region not in offered:
    place = data.places()[region]
    kind = "counties" if place.level == "county" else "countries" if place.is_abroad else ""
    alone = f"Only the joint model estimates {kind}. See the Answer page for {place.in_a_sentence}."
    method_page.stop_without(region, alone if kind else data.why_unanswered(place), offered, default)
if answer := method_page.quoted_answer(region):
    if answer.is_outside:
        st.info(plain(answer.week_note))
    other_methods.show_all(answer)

st.header("Their curves", anchor=False)
first, second, third = st.columns(3)
with third:
    compared = choose_compared(region, offered, region_name) if len(offered) > 1 else []
regions = [region, *compared]

daily = query(
    f"from ({DAILY}) where list_contains($1, region) order by list_position($1, region), method, date",
    regions,
)
if daily.empty:
    controls.stop_with("No method has daily estimates for this selection.", regions=regions)

daily = with_joints_weeks(daily, regions)
methods = data.in_order(daily["method"])
with first:
    if compared:
        methods = [controls.choose("Method", "method", methods, name=data.method_label)]
    else:
        chosen = controls.choose_several(
            "Methods", "methods", methods, name=data.method_label, placeholder="All methods"
        )
        methods = chosen or methods
daily = daily[daily["method"].isin(methods)]
with second:
    daily = choose_end(daily, answer.asked if answer else None)

method_page.all_fit_notes(methods[0] if compared else None, regions)
if compared:
    if lacking := [code for code in regions if code not in set(daily["region"])]:
        where = plain(controls.list_regions(lacking))
        st.info(f"{data.method_label(methods[0])} has no daily estimates for {where}.")
    several_regions(daily)
else:
    one_region(daily)
