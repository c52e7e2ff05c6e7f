"""The period to which charts are zoomed. It lives in the URL, as ``from`` and ``to``."""

from dataclasses import dataclass
from datetime import date, timedelta

import streamlit as st

from app.widgets.controls import asked, carry, remember
from app.widgets.text import plain
from undercount._answers.dates import read_asked
from undercount._answers.warehouse import WarehouseError
from undercount._answers.words import short_day

KEYS = ("from", "to")
# In weeks, up to the one that the page answers for.
PRESETS = {"All": None, "2 years": 104, "1 year": 52, "6 months": 26}


@dataclass(frozen=True)
class Period:
    """Either end may be open."""

    start: date | None = None
    end: date | None = None

    def __bool__(self) -> bool:
        return bool(self.start or self.end)

    def within(self, first: date, last: date) -> tuple[date, date] | None:
        """The part of it that lies between these days."""
        start, end = max(self.start or first, first), min(self.end or last, last)
        return (start, end) if start <= end else None


def zoom_to(period: Period) -> None:
    for key, end in zip(KEYS, (period.start, period.end), strict=True):
        remember(key, [str(end)] if end else [])


def _read() -> tuple[Period, list[str]]:
    ends, problems = dict.fromkeys(KEYS), []
    for key in KEYS:
        for text in asked(key)[:1]:
            try:
                ends[key] = read_asked(text, is_start=key == "from")
            except WarehouseError as error:
                problems.append(str(error))
            carry(key, [text])
    start, end = ends.values()
    if start and end and end < start:
        return Period(), [f"The period ends on {short_day(end)}, before it begins on {short_day(start)}."]
    return Period(start, end), problems


def asked_period() -> Period:
    return _read()[0]


def _typed(key: str) -> None:
    text = st.session_state[key].strip()
    remember(key, [text] if text else [])


def period_boxes(first: date, last: date, week: date) -> None:
    """For estimates from ``first`` to ``last``, on a page that answers for ``week``."""
    period, problems = _read()
    end = None if week >= last else week
    presets = {
        name: Period(week - timedelta(weeks=weeks, days=-1), end) if weeks else Period()
        for name, weeks in PRESETS.items()
        if weeks is None or timedelta(weeks=weeks) < week - first
    }
    st.session_state["zoom"] = next((name for name, each in presets.items() if each == period), None)
    with st.container(horizontal=True, vertical_alignment="bottom", key="period"):
        for key, chosen, otherwise in zip(KEYS, (period.start, period.end), (first, last), strict=True):
            st.session_state[key] = short_day(chosen) if chosen else "".join(asked(key)[:1])
            st.text_input(
                key.capitalize(),
                key=key,
                on_change=_typed,
                args=(key,),
                placeholder=short_day(otherwise),
                autocomplete="off",
                width=125,
            )
        st.segmented_control(
            "Or zoom to",
            list(presets),
            key="zoom",
            on_change=lambda: zoom_to(presets.get(st.session_state["zoom"], Period())),
        )
    for problem in problems:
        st.warning(plain(problem))
