"""The answer for a place and a date, with its curve, the map, how far to trust it, and other places."""

from datetime import date

import streamlit as st

from app import data
from app.maps import map_panel
from app.parts import answer_parts, comparison, other_methods, place_trust
from app.widgets import controls, question
from app.widgets.text import plain
from undercount._answers import answers
from undercount._answers.places import Place

BEST = "best"


def offered_methods(place: Place) -> list[str]:
    """The methods that could stand in for the one that answers."""
    others = data.fitted_methods()
    # joint answers wherever it has an estimate, and it alone has counties and countries.
    is_joints_alone = place.level == "county" or place.is_abroad or len(others) < 2
    return [] if is_joints_alone else [name for name in others if name != "joint"]


def weeks_elsewhere(method: str | None) -> list[date]:
    """For the map of a place with no estimate: every week, and last the one that most regions have."""
    weeks = data.query(
        f"select week_ending from {data.answer_source(method)} group by all order by count(*), week_ending"
    )
    return weeks["week_ending"].dt.date.tolist()


def no_answer(place: Place, method: str | None) -> None:
    if method is None:
        st.info(plain(data.why_unanswered(place).replace("`", '"')))
    else:
        st.info(f"{plain(data.method_label(method))} gives no total for {plain(place.in_a_sentence)}.")
        controls.fit_notes(method, [place.region])


def small_print(answer: answers.Answer, method: str | None) -> None:
    is_exact = answer.asked == answer.row["as_of"]
    if answer.is_outside:
        st.info(plain(answer.week_note))
    notes = ["" if is_exact or answer.is_outside else answer.week_note, answer.row["caveat"]]
    with st.container(key="small_print"):
        st.markdown(f"{place_trust.badges(answer)} :gray[{plain(' '.join(notes))}]")
    if method and (best := data.answer_weeks(answer.place.region)[0])["method"] != method:
        st.button(
            f"This is a cross-check. Show the figure to quote, from {plain(best['method_label'])}",
            icon=":material/undo:",
            on_click=controls.remember,
            args=("method", []),
        )


def method_box(others: list[str]) -> None:
    if others:
        labels = {BEST: "The one to quote"} | {name: data.method_label(name) for name in others}
        controls.choose(
            "Show this page by another method", "method", labels, name=labels.__getitem__, width=320
        )


st.title("How many were really infected?", anchor=False)
lead = data.lead_place()
if lead is None:
    controls.stop_with(answers.NO_ESTIMATES)

place, unknown_place = question.asked_place(lead)
asked, unread_date = question.asked_date()
others = offered_methods(place)
method = next((name for name in controls.asked("method") if name in others), None)
rows = data.answer_weeks(place.region, method)
answer = None
if rows:
    answer = answers.for_date(place, rows, asked or answers.usual_row(rows)["as_of"])
    weeks, week = [row["week_ending"] for row in rows], answer.row["week_ending"]
else:
    weeks = weeks_elsewhere(method) or [asked or date.today()]
    week = answers.nearest_week(weeks, asked) if asked else weeks[-1]

# A stand-in for a place that was not understood lends no date to the one that is meant.
st.session_state["shown:date"] = answer.row["as_of"] if answer and not unknown_place else None

with st.container(horizontal=True, key="question"):
    question.place_box(place)
    question.date_box(asked or (answer.row["as_of"] if answer else week))
    question.week_slider(sorted(weeks), week)

# Each part keeps its place whether or not there are notes, so that the browser redraws only what changed.
with st.container():
    if unknown_place:
        question.offer_places(unknown_place, place)
    if unread_date:
        st.warning(plain(unread_date))
    if answer:
        answer_parts.sentence(answer)
        small_print(answer, method)
    else:
        no_answer(place, method)
        method_box(others)

left, right = st.columns([7, 5], gap="large") if answer else (None, st.container(width=640))
if answer and left:
    with left:
        answer_parts.infections_chart(answer, rows)
with right:
    shown_method = method or (rows or data.answer_weeks(lead.region))[0]["method"]
    map_panel.show(place, method, shown_method, week)

if answer:
    answer_parts.figures(answer)
    st.header("How far to trust this number", anchor=False)
    left, right = st.columns([7, 5], gap="large")
    with left:
        place_trust.surveys(answer)
    with right:
        place_trust.fit(answer)
        other_methods.show(answer)
        method_box(others)
    st.header("Compare places", anchor=False)
    comparison.compare(place, method, week)
