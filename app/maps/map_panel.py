"""The first page's map, with the choice of its measure, its caption and its table."""

from datetime import date

import streamlit as st

from app import data
from app.charts.measures import MEASURES, PREVALENCE, TREND
from app.maps import map_estimates, place_map, scales
from app.maps.map_estimates import Estimates
from app.maps.ranking import ranking
from app.maps.scope import Scope, scope_of
from app.widgets import controls, question
from app.widgets.text import plain
from undercount._answers.places import Place
from undercount._answers.words import interval_name, short_day

EVER = "ever_infected_share"
# A map reads as one colour when this share of its places have the same.
ONE_COLOUR = 0.8


def _usual_measure(scope: Scope, sources: dict[str, str], week: date, is_current: bool) -> str:
    """The trend for the current week; else the share ever infected, until it stops telling places apart."""

    def values(column: str) -> list[float]:
        if column not in sources:
            return []
        return map_estimates.of_week(scope, column, sources[column], week)[column].tolist()

    if is_current and values(TREND):
        return TREND
    shares = values(EVER)
    steps = [scales.step_of(EVER, share) for share in shares if share > 0.5]
    is_one_colour = max(map(steps.count, set(steps)), default=0) >= ONE_COLOUR * len(shares)
    return PREVALENCE if is_one_colour and values(PREVALENCE) else EVER


def _measure_box(scope: Scope, sources: dict[str, str], week: date, is_current: bool) -> str:
    """Only a choice goes into the URL, and it stays there while a map that lacks its measure is shown."""
    asked = controls.asked("measure")[:1]
    if asked and asked[0] in sources:
        controls.carry("measure", asked)
        st.session_state["measure"] = asked[0]
    else:
        st.session_state["measure"] = _usual_measure(scope, sources, week, is_current)
    return st.selectbox(
        "Map shows",
        list(sources),
        format_func=lambda column: MEASURES[column].title,
        key="measure",
        on_change=lambda: controls.remember("measure", [st.session_state["measure"]]),
        label_visibility="collapsed",
    )


def _up_button(place: Place) -> None:
    if above := data.places().get(place.parent or ""):
        st.button(
            plain(above.name),
            icon=":material/arrow_back:",
            type="tertiary",
            key="up",
            on_click=question.go_to,
            args=(above.region,),
        )


def _caption(found: Estimates) -> str:
    frame, column, week = found.frame, found.column, short_day(found.week)
    if frame.empty:
        weeks = [end for span in found.spans.values() for end in span]
        is_outside = weeks and not min(weeks) <= found.week <= max(weeks)
        span = (
            f" Estimates run from {short_day(min(weeks))} to {short_day(max(weeks))}." if is_outside else ""
        )
        return f"No place here has an estimate for the week ending {week}.{span}"
    period = f"week ending {week}" if frame["week_ending"].notna().any() else "over the whole fit"
    starts = frame["counted_from"].dropna()
    if len(starts) and column not in (TREND, PREVALENCE):
        period += f", leaving out infections before {short_day(starts.min())}"
    if column == "reproduction_number" and (frame["method"] == "sir").any():
        period += ", if nobody were immune"
    if frame["is_extrapolated"].all():
        period += " (extrapolated)"
    ended = sum(last < found.week for _, last in found.spans.values())
    earlier = f" Estimates end earlier for {ended} place{'s' * (ended > 1)}." if ended else ""
    return f"{MEASURES[column].unit}, {period}.{earlier}"


def show(
    place: Place, method: str | None, shown_method: str, week: date, *, is_current: bool = False
) -> None:
    """Draw the map, or a table where there are no outlines. ``is_current``: the page leads with the week."""
    scope = scope_of(place, method, week)
    if len(scope.places) < 2 and scope.drawing is None:
        return
    sources = map_estimates.sources(scope, method, shown_method)
    with st.container(horizontal=True, vertical_alignment="center", key="map_controls"):
        column = _measure_box(scope, sources, week, is_current)
        _up_button(place)
    found = map_estimates.estimates(scope, column, sources[column], week)
    name = f"{MEASURES[column].title} in {scope.within.label if scope.within else 'each region'}, {week}"
    interval = "" if column == TREND else interval_name(found.frame)
    if scope.drawing is None:
        st.caption(
            f"{_caption(found)}{interval and f' Bounds are of the {interval}.'} Choose a {scope.kind}."
        )
        ranking(found, name, question.go_to, height=300)
        return
    shades = " Darker is surer, not faster." if column == TREND and len(found.frame) else ""
    st.caption(f"{_caption(found)}{shades} Choose a {scope.kind}.")
    place_map.show(scope, scope.drawing, found, place.region, question.go_to)
    title = f"The map as a table{interval and f', with {interval}s'}"
    with st.expander(title, on_change="rerun", key="ranked") as table:
        if table.open:
            ranking(found, name, question.go_to)
