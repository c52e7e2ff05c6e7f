"""A place's people ever infected, by age group."""

import pandas as pd
import streamlit as st

from app import charts, data
from app.parts import trust_line
from app.parts.trust_line import NEAR, Grade, Trust
from app.widgets.advice import advice
from app.widgets.text import plain, text_table
from undercount._answers import ages
from undercount._answers.answers import Answer, nearest_week
from undercount._answers.groups import sentences
from undercount._answers.words import day, interval_name, listed, people, with_interval


def _trust(rows: pd.DataFrame) -> Trust:
    """Surveys by age are scored over all regions together, so they never vouch for one."""
    week = rows["week_ending"].iloc[0].date()
    scores = data.query(
        "from marts.scorecard_by_age where last_survey_date >= ? and first_survey_date <= ?",
        week - NEAR,
        week + NEAR,
    )
    if scores.empty:
        return Trust(Grade.UNTESTED, "No survey by age that was scored is within 6 months of this date.")
    misses, coverage = scores["median_abs_error"], scores["coverage"].min()
    return Trust(
        trust_line.grade_of(1 + misses.max(), coverage),
        f"Tested on unseen surveys by age near this date, in all regions together, the method typically "
        f"missed by {misses.min():.0%} to {misses.max():.0%} of the result, depending on the age and survey "
        f"(at worst, as if it said {20 * (1 + misses.max()):.0f}% where a survey found 20%). Its intervals "
        f"held at least {coverage:.0%} of each group's results.",
    )


def no_better_than(ages: Trust, everyone: Trust) -> Trust:
    """The ages divide up the place's total, so they share its doubts."""
    if ages.grade == Grade.FAIR and everyone.grade not in (Grade.GOOD, Grade.FAIR):
        words = everyone.grade.value[0]
        return Trust(everyone.grade, f'These divide up a total that is graded "{words}". {ages.why}')
    return ages


def caveat_of(rows: pd.DataFrame) -> str:
    """What holds for every age, and then the rest, each after the ages that it is about."""
    said: dict[str, list[str]] = {}
    for group, caveat in zip(rows["age_group"], rows["caveat"], strict=True):
        for sentence in sentences(caveat):
            said.setdefault(sentence, []).append(group)
    shared = [sentence for sentence, groups in said.items() if len(groups) == len(rows)]
    return " ".join(
        shared + [f"{listed(groups)}: {each}" for each, groups in said.items() if each not in shared]
    )


def show(answer: Answer) -> None:
    place, asked = answer.place, answer.row["week_ending"]
    if not data.has("answers_by_age", "age_group"):
        st.info(advice("This warehouse has no estimates by age. `undercount refresh` adds them."))
        return
    frame = data.query(
        "from marts.answers_by_age where region = ? order by age_group, week_ending", place.region
    )
    if frame.empty:
        has_any = len(data.query("from marts.answers_by_age limit 1"))
        st.info(plain(ages.why_none(place) if has_any else ages.NONE_AT_ALL))
        return
    week = nearest_week(sorted(set(frame["week_ending"].dt.date)), asked)
    rows = frame[frame["week_ending"] == pd.Timestamp(week)]
    left, right = st.columns([7, 5], gap="large")
    with left:
        charts.show(
            charts.estimates(frame, "week_ending", "ever_infected_share", series="age_group", format=".1%"),
            charts.day_rule(week),
            title="Share ever infected, by age",
            caption=f"Share of each age group in {plain(place.in_a_sentence)}, with its "
            f"{interval_name(frame)}.",
            data=frame,
        )
    with right:
        if week != asked:
            st.info(f"There is no estimate by age for {day(asked)}. This is the nearest week.")
        text_table(
            {
                "Age": row["age_group"],
                f"Ever infected by {day(week)}": with_interval(row, "ever_infected_share"),
                "People": with_interval(row, "people_infected", people),
            }
            for row in rows.to_dict("records")
        )
        trust = no_better_than(_trust(rows), trust_line.of_level(answer))
        trust_line.write(trust.given(*rows["fit_status"]).markdown())
        st.caption(plain(caveat_of(rows)))
