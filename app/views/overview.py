"""The answer for a place and a date: the latest week or the running total, the map, and the evidence."""

from datetime import date

import streamlit as st

from app import data
from app.maps import map_panel
from app.parts import (
    answer_parts,
    by_age,
    comparison,
    other_methods,
    period_total,
    place_trust,
    this_week,
    trust_line,
)
from app.widgets import controls, question
from app.widgets.advice import advice
from app.widgets.text import plain
from undercount._answers import answers
from undercount._answers.groups import sentences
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
        st.info(advice(data.why_unanswered(place)))
    else:
        st.info(f"{plain(data.method_label(method))} gives no total for {plain(place.in_a_sentence)}.")
        controls.fit_notes(method, [place.region])


def small_print(answer: answers.Answer, method: str | None, key: str = "small_print") -> None:
    """Under the running total."""
    is_plain = answer.asked == answer.row["as_of"] or answer.is_outside or answer.is_current
    age = "" if answer.is_current else answer.age(date.today())
    notes = ["" if is_plain else answer.week_note, age, f"Method: {answer.row['method_label']}."]
    trust = trust_line.of_level(answer)
    unsaid = [each for each in sentences(answer.row["caveat"]) if each not in f"{trust.why} Use with care."]
    with st.container(key=key):
        trust_line.write(trust.markdown(), f":gray[{plain(' '.join([*notes, *unsaid]))}]")
    if method and (best := data.answer_weeks(answer.place.region)[0])["method"] != method:
        st.button(
            f"This is a cross-check. Show the figure to quote, from {plain(best['method_label'])}",
            icon=":material/undo:",
            on_click=controls.remember,
            args=("method", []),
        )


def all_weeks(answer: answers.Answer, rows: list[answers.Row]) -> None:
    answer_parts.infections_chart(answer, rows)
    period_total.show(answer, rows)


def method_box(others: list[str]) -> None:
    if others:
        labels = {BEST: "The one to quote"} | {name: data.method_label(name) for name in others}
        controls.choose(
            "Show this page by another method", "method", labels, name=labels.__getitem__, width=320
        )


st.title("How many were really infected?", anchor=False)
lead = data.lead_place()
if lead is None:
    controls.stop_with(advice(answers.NO_ESTIMATES))

place, unknown_place = question.asked_place(lead)
asked, unread_date = question.asked_date()
others = offered_methods(place)
method = next((name for name in controls.asked("method") if name in others), None)
rows = data.answer_weeks(place.region, method)
answer = None
if rows:
    answer = data.answer(place, rows, asked)
    weeks, week = [row["week_ending"] for row in rows], answer.row["week_ending"]
else:
    weeks = weeks_elsewhere(method) or [asked or date.today()]
    week = answers.nearest_week(weeks, asked) if asked else weeks[-1]
is_current = bool(answer and answer.is_current)

with st.container(horizontal=True, vertical_alignment="bottom", key="question"):
    question.place_box(place)
    question.date_box(asked or (answer.row["as_of"] if answer else week))
    question.week_slider(sorted(weeks), week)
    st.button("Latest", disabled=asked is None, on_click=question.go_to_date, args=(None,), key="latest")

# Each part keeps its place whether or not there are notes, so that the browser redraws only what changed.
with st.container():
    if unknown_place:
        question.offer_places(unknown_place, place, with_total=unknown_place.is_group)
        if unknown_place.is_group:
            with st.container(border=True):
                comparison.together(unknown_place.candidates, asked)
    question.place_notes()
    if unread_date:
        st.warning(plain(unread_date))
    if answer and answer.is_outside:
        st.info(plain(answer.week_note))
    if answer and is_current:
        this_week.lead(answer)
    elif answer:
        answer_parts.sentence(answer)
        small_print(answer, method)
    else:
        no_answer(place, method)
        method_box(others)

left, right = st.columns([7, 5], gap="large") if answer else (None, st.container(width=640))
if answer and left:
    with left:
        (this_week.season_chart if is_current else all_weeks)(answer, rows)
with right:
    shown_method = method or (rows or data.answer_weeks(lead.region))[0]["method"]
    map_panel.show(place, method, shown_method, week, is_current=is_current)

if answer:
    with st.container():
        if is_current:
            this_week.next_weeks(answer)
            st.header("Since the start", anchor=False)
            st.container(key="total").markdown(answer_parts.marked(answer.phrases()))
            small_print(answer, method, key="total_print")
        answer_parts.figures(answer)
        if is_current:
            all_weeks(answer, rows)
        elif answer.the_week:
            with st.container(key="week_print"):
                st.markdown(answer_parts.marked(answer.week_phrases()))
                trust_line.write(trust_line.of_level(answer, is_total=False).markdown("Numbers"))
    if answer.row["method"] == "joint" and place.level != "county" and not place.is_abroad:
        with st.expander("By age", on_change="rerun", key="ages") as opened:
            if opened.open:
                by_age.show(answer)
    st.header("Compare places", anchor=False)
    comparison.compare(answer, method)
    st.header("The evidence", anchor=False)
    left, right = st.columns([7, 5], gap="large")
    with left:
        if is_current and answer.row.get("basis") == "assumptions":
            # They say little of this week, and a chart is slow to draw.
            with st.expander(
                "Against the surveys of earlier years", on_change="rerun", key="surveys"
            ) as opened:
                if opened.open:
                    place_trust.surveys(answer)
        else:
            place_trust.surveys(answer)
    with right:
        place_trust.fit(answer)
        other_methods.show(answer)
        method_box(others)
