"""What the first page maps: which regions, which measure, and their estimates for a week."""

from dataclasses import dataclass
from datetime import date

import pandas as pd
import streamlit as st

from app import data
from app.charts.measures import MEASURES
from app.data import query
from app.maps import map_shapes, place_map
from app.maps.ranking import ranking
from app.widgets import controls, question
from app.widgets.text import plain
from undercount._answers.places import Place
from undercount._answers.words import ENDS, interval_name, short_day

OF_ANSWERS = ("ever_infected_share", "infections_per_100k", "undercount_factor")


@dataclass(frozen=True)
class Scope:
    """The regions shown beside a place. ``within`` is what they are part of; own regions have no drawing."""

    within: Place | None
    regions: list[str]
    drawing: map_shapes.Drawing | None


def scope_of(place: Place, method: str | None, week: date) -> Scope:
    """A place's members if they have estimates that week, as a state opens into counties; else its peers."""
    places = data.places()
    answered = f"select region from {data.answer_source(method)} where parent = ? and week_ending = ? limit 1"
    members = [member.region for member in places.members(place.region)]
    opens = members and (place.parent is None or len(query(answered, place.region, week)))
    within = place if opens else places.get(place.parent or "")
    shown = places.members(within.region if within else None)
    drawing = None
    if within and within.fips and within.level == "state":
        drawing = map_shapes.counties(within.fips)
    elif any(each.fips in map_shapes.states().paths for each in shown):
        drawing = map_shapes.states()
    return Scope(within, [each.region for each in shown], drawing)


def _source(column: str, method: str | None, shown_method: str) -> str | None:
    """SQL with a measure by region and week, from the first mart in which the method gives it."""
    if column in OF_ANSWERS:
        days = "(7 - (week_ending - as_of))"
        rates = ", ".join(
            f"infections{end} * 1e5 / {days} / population as infections_per_100k{end}" for end in ENDS
        )
        return f"select *, {rates} from {data.answer_source(method)}"
    candidates = {
        "infections_weekly": "*",
        "infections_daily": "*, date + (6 - dayofweek(date))::integer as week_ending",
        "region_summary": "*, null::date as week_ending, false as is_extrapolated",
    }
    for mart, columns in candidates.items():
        sql = f"select {columns} from marts.{mart} where method = '{shown_method}' and {column} is not null"
        if data.has(mart, column) and len(query(f"{sql} limit 1")):
            last_day = " qualify date = max(date) over (partition by region, week_ending)"
            return sql + (last_day if mart == "infections_daily" else "")
    return None


def estimates(scope: Scope, column: str, source: str, week: date) -> pd.DataFrame:
    return query(
        f"""
        select
            method, region, regions.name, week_ending, {column}, {column}_lower, {column}_upper,
            interval_level, fit_status, is_extrapolated, counted_from
        from ({source})
        inner join marts.regions using (region)
        where regions.parent is not distinct from ?
            and coalesce(week_ending = ?, true) and {column} is not null
        order by {column} desc, regions.name
        """,
        scope.within.region if scope.within else None,
        week,
    )


def _caption(frame: pd.DataFrame, column: str, source: str, week: date) -> str:
    if frame.empty:
        weeks = query(f"select distinct week_ending from ({source}) where {column} is not null")[
            "week_ending"
        ].dropna()
        is_outside = len(weeks) and not weeks.min() <= pd.Timestamp(week) <= weeks.max()
        span = (
            f" Estimates run from {short_day(weeks.min())} to {short_day(weeks.max())}." if is_outside else ""
        )
        return f"No place here has an estimate for the week ending {short_day(week)}.{span}"
    is_weekly = frame["week_ending"].notna().any()
    period = f"week ending {short_day(week)}" if is_weekly else "over the whole fit"
    starts = frame["counted_from"].dropna()
    since = f", leaving out infections before {short_day(starts.min())}" if len(starts) else ""
    if column == "reproduction_number" and (frame["method"] == "sir").any():
        since += ", if nobody were immune"
    return f"{MEASURES[column].unit}, {period}{since}."


def show(
    place: Place, method: str | None, shown_method: str, week: date, *, is_current: bool = False
) -> None:
    """Draw the map, or a table where there are no outlines."""
    scope = scope_of(place, method, week)
    if len(scope.regions) < 2 and scope.drawing is None:
        return
    are_counties = scope.within is not None and scope.within.level == "state"
    sources = {
        column: _source(column, method, shown_method) for column in (OF_ANSWERS if are_counties else MEASURES)
    }
    if not data.methods()["is_by_infection_date"][shown_method]:
        del sources["infections_per_100k"]
    with st.container(horizontal=True, vertical_alignment="center", key="map_controls"):
        column = controls.choose(
            "Map shows",
            "measure",
            [column for column, source in sources.items() if source],
            name=lambda column: MEASURES[column].title,
            label_visibility="collapsed",
        )
        if above := data.places().get(place.parent or ""):
            st.button(
                plain(above.name),
                icon=":material/arrow_back:",
                type="tertiary",
                key="up",
                on_click=question.go_to,
                args=(above.region,),
            )
    frame = estimates(scope, column, str(sources[column]), week)
    caption = _caption(frame, column, str(sources[column]), week)
    name = f"{MEASURES[column].title} in {scope.within.label if scope.within else 'each region'}, {week}"
    if scope.drawing is None:
        st.caption(f"{caption} Bounds are of the {interval_name(frame)}.")
        ranking(frame, column, name, height=300)
        return
    st.caption(f"{caption} Click a {'county' if are_counties else 'state'}.")
    place_map.show(scope.drawing, frame, column, place.region, question.go_to)
    with st.expander(
        f"The map as a table, with {interval_name(frame)}s", on_change="rerun", key="ranked"
    ) as table:
        if table.open:
            ranking(frame, column, name)
