"""The place and the date that the first page answers for. Both live in the URL."""

from collections.abc import Sequence
from datetime import date, timedelta

import streamlit as st

from app import data
from app.widgets.advice import advice
from app.widgets.controls import asked, carry, remember
from app.widgets.text import plain
from undercount._answers.dates import read_asked
from undercount._answers.places import Place, Places, UnknownPlace
from undercount._answers.warehouse import WarehouseError
from undercount._answers.words import short_day

# A browser takes a second to filter all 3,000.
LARGEST_COUNTIES = 150


def go_to(region: str) -> None:
    st.session_state.pop("unread:region", None)
    remember("region", [region])


def go_to_date(when: date | None) -> None:
    """None is the latest week, whichever place is chosen next."""
    st.session_state.pop("unread:date", None)
    remember("date", [str(when)] if when else [])


def _place_typed() -> None:
    text = st.session_state["region"]
    try:
        if text is not None:
            place = data.places().find(text)
            go_to(place.region)
            st.session_state["note:region"] = data.places().mistakable(text, place)
    except UnknownPlace:
        st.session_state["unread:region"] = text


def _date_typed() -> None:
    text = st.session_state["date"].strip()
    try:
        go_to_date(read_asked(text or None))
    except WarehouseError:
        st.session_state["unread:date"] = text


def _week_picked(last: date) -> None:
    week = st.session_state["week"]
    go_to_date(None if week == last else week)


def asked_place(default: Place) -> tuple[Place, UnknownPlace | None]:
    """The place to show, and what was wrong with the last one typed or linked to."""
    place, problem = default, None
    for text in filter(None, [*asked("region")[:1], st.session_state.pop("unread:region", None)]):
        try:
            place = data.places().find(text)
            carry("region", [place.region])
        except UnknownPlace as error:
            problem = error
    return place, problem


def asked_date() -> tuple[date | None, str | None]:
    """The date to show, if one was asked for, and what was wrong with the last one typed or linked to."""
    when, problem = None, None
    for text in filter(None, [*asked("date")[:1], st.session_state.get("unread:date")]):
        try:
            when = read_asked(text)
            carry("date", [str(when)] if when else [])
        except WarehouseError as error:
            problem = str(error)
    return when, problem


def suggested(places: Places, shown: Place) -> list[str]:
    """The regions that the box lists: of counties, only the largest and those of the state in view."""
    counties = [place for place in places.values() if place.level == "county"]
    smaller = sorted(counties, key=lambda county: -(county.population or 0))[LARGEST_COUNTIES:]
    unlisted = {county.region for county in smaller if county.parent not in (shown.region, shown.parent)}
    return [region for region in places if region not in unlisted]


def place_box(place: Place) -> None:
    places = data.places()
    st.session_state["region"] = place.region
    st.selectbox(
        "Place",
        suggested(places, place),
        format_func=lambda region: search_label(places[region]) if region in places else region,
        key="region",
        on_change=_place_typed,
        accept_new_options=True,
        filter_mode="contains",
        placeholder="Any name, code or FIPS, then Enter",
    )


def search_label(place: Place) -> str:
    """With its code, so that typing a code finds it too."""
    return (
        place.label
        if place.region in (place.name, "US") or place.level == "world"
        else f"{place.label} ({place.region})"
    )


def date_box(when: date) -> None:
    st.session_state["date"] = st.session_state.get("unread:date") or short_day(when)
    st.text_input("Date", key="date", on_change=_date_typed, placeholder="latest", autocomplete="off")


def week_slider(weeks: Sequence[date], week: date) -> None:
    if len(weeks) > 1:
        st.session_state["week"] = week
        st.slider(
            "Or pick a week",
            weeks[0],
            weeks[-1],
            step=timedelta(days=7),
            format="D MMM YYYY",
            key="week",
            on_change=_week_picked,
            args=(weeks[-1],),
        )


def place_notes() -> None:
    """Once, just after a name was typed that could have meant somewhere else."""
    for note in st.session_state.pop("note:region", []):
        st.info(plain(note))


def offer_places(problem: UnknownPlace, shown: Place, *, with_total: bool = False) -> None:
    """``with_total``: the page goes on to give the total of the places that the text named together."""
    near = " Did you mean one of these?" if problem.candidates and not problem.is_ambiguous else ""
    rest = (
        " Their total is in the box, and the rest of the page is"
        if with_total
        else f"{near} Meanwhile, this is"
    )
    st.info(f"{advice(problem.summary)}{rest} {plain(shown.in_a_sentence)}.")
    with st.container(horizontal=True, gap="xsmall"):
        for place in problem.candidates:
            st.button(plain(place.label), key=f"go:{place.region}", on_click=go_to, args=(place.region,))
