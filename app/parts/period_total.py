"""The choice of a period, and the infections in it."""

from collections.abc import Sequence
from datetime import timedelta

import streamlit as st

from app import data
from app.parts import trust_line
from app.parts.answer_parts import marked
from app.widgets.advice import advice
from app.widgets.period import asked_period, period_boxes
from app.widgets.text import plain
from undercount._answers.answers import Answer, Row
from undercount._answers.groups import saturday_of
from undercount._answers.periods import PeriodAnswer
from undercount._answers.questions import Question
from undercount._answers.warehouse import WarehouseError
from undercount._answers.words import day


def show(answer: Answer, rows: Sequence[Row]) -> None:
    first, last = rows[0]["week_ending"] - timedelta(days=6), rows[-1]["week_ending"]
    period_boxes(first, last, answer.row["week_ending"])
    if not (period := asked_period()):
        return
    if not (span := period.within(first, last)):
        st.info(f"The estimates run from {day(first)} to {day(last)}, so none is in this period.")
    elif saturday_of(span[0]) > span[1]:
        st.info("Estimates are by week, and no week ends in this period. Weeks end on Saturday.")
    elif answer.row["method"] != "joint":
        st.info("Only the joint model gives a period's total with an interval.")
    else:
        _total(Question(answer.place.region, start=span[0], end=span[1]))


def _total(question: Question) -> None:
    try:
        answer = data.ask(question)
    except WarehouseError as error:
        st.info(advice(str(error)))
        return
    assert isinstance(answer, PeriodAnswer)
    with st.container(key="period_total"):
        st.markdown(marked(answer.phrases()))
        trust_line.write(trust_line.of_level(answer, is_total=False).markdown())
    with st.expander("Cases, admissions and deaths for each infection, and the caveat"):
        st.markdown("\n\n".join(map(plain, [*answer.ratios, answer.row["caveat"]])))
