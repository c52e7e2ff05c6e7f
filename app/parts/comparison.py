"""The places that the reader picks, side by side."""

from collections.abc import Sequence
from datetime import date

import pandas as pd
import streamlit as st

from app import charts, data
from app.parts import trust_line
from app.parts.answer_parts import as_frame, marked
from app.widgets import controls
from app.widgets.compared import choose_compared
from app.widgets.question import search_label, suggested
from app.widgets.text import plain, text_table
from undercount._answers import answers
from undercount._answers.groups import sentences
from undercount._answers.places import Place
from undercount._answers.questions import Question
from undercount._answers.warehouse import WarehouseError
from undercount._answers.words import ENDS, interval_name, one_in, people, ratio, short_day, with_interval


def _per_case(answer: answers.Answer) -> str:
    until = f", to {short_day(answer.last_reported['as_of'])}" if answer.last_reported else ""
    return with_interval(answer.last_reported or answer.row, "undercount_factor", ratio) + until


def _the_week(answer: answers.Answer) -> dict[str, str]:
    row = answer.row
    has_week = row.get("prevalence") is not None
    return {
        "Week ending": short_day(row["as_of"]),
        "Trend": "" if row.get("chance_rising") is None else answers.trend_word(row["chance_rising"]),
        "New infections": with_interval(row, "infections", people),
        "Would test positive": with_interval(row, "prevalence", one_in) if has_week else "",
    }


def _the_total(answer: answers.Answer) -> dict[str, str]:
    return {
        "By": short_day(answer.row["as_of"]),
        "Ever infected": with_interval(answer.row, "ever_infected_share"),
        "People": with_interval(answer.row, "people_infected", people),
        "Infections per case": _per_case(answer),
    }


def _on_the_date(found: Sequence[answers.Answer], is_current: bool) -> None:
    mixed = len({answer.row["method"] for answer in found}) > 1
    text_table(
        {
            "Place": answer.place.label,
            **({"Method": answer.row["method_label"]} if mixed else {}),
            **(_the_week if is_current else _the_total)(answer),
            "Trust in the level": trust_line.of_level(answer, is_total=not is_current).grade.value[0],
        }
        for answer in found
    )


def together(places: Sequence[Place], when: date | None) -> None:
    """Their total, as `undercount estimate --and` gives it."""
    others = tuple((place.region,) for place in places[1:])
    try:
        answer = data.ask(Question(places[0].region, others, when))
    except WarehouseError as error:
        # Its remedies are the command's.
        st.caption(plain(f"They have no total. {sentences(str(error))[0]}"))
        return
    if answer.is_current:
        st.markdown(marked(answer.week_phrases()))
    st.markdown(f"{marked(answer.phrases())} {plain(answer.repeats)}")
    trust_line.show(answer, places)
    st.caption(plain(answer.row["caveat"]))


def _over_time(frame: pd.DataFrame, labels: Sequence[str], when: date) -> None:
    whole = frame[frame["as_of"] == frame["week_ending"]]
    rates = whole.assign(
        **{f"rate{end}": whole[f"infections{end}"] * 1e5 / whole["population"] for end in ENDS}
    )
    since = ", since each method's first day" if frame["counted_from"].notna().any() else ""
    share = f"Share of the population{since}"
    panels = [
        (rates, "week_ending", "rate", ",.0f", "Infections a week per 100,000", "New infections"),
        (frame, "as_of", "ever_infected_share", ".1%", "Share ever infected", share),
    ]
    panels = [panel for panel in panels if panel[0][panel[2]].notna().any()]
    for column, (rows, x, y, format, title, unit) in zip(st.columns(2, gap="large"), panels, strict=False):
        with column:
            charts.show(
                charts.estimates(rows, x, y, series="place", format=format),
                charts.day_rule(when),
                title=title,
                caption=f"{unit}, with the {interval_name(frame)}.",
                data=rows,
                colours=dict(zip(labels, charts.PALETTE, strict=False)),
                name=f"{title} in {', '.join(labels)}",
            )


def compare(answer: answers.Answer, method: str | None) -> None:
    places, place, when = data.places(), answer.place, answer.row["week_ending"]
    regions = choose_compared(
        place.region, places, lambda region: search_label(places[region]), listed=suggested(places, place)
    )
    if not regions:
        return
    weeks = {places[region]: data.answer_weeks(region, method) for region in [place.region, *regions]}
    if lacking := [each.region for each, rows in weeks.items() if not rows]:
        st.info(f"There is no estimate for {plain(controls.list_regions(lacking))}.")
    if weeks := {each: rows for each, rows in weeks.items() if rows}:
        _on_the_date([answers.for_date(each, rows, when) for each, rows in weeks.items()], answer.is_current)
        if len(weeks) > 1 and method is None:
            together(list(weeks), when)
        frames = [as_frame(rows).assign(place=each.label) for each, rows in weeks.items()]
        _over_time(pd.concat(frames, ignore_index=True), [each.label for each in weeks], when)
