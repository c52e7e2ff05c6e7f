"""The parts that the methods' pages have in common."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from app import charts, data
from app.data import query
from app.parts import answer_parts
from app.widgets import question
from app.widgets.controls import choose, choose_region, fit_notes, require_method, stop_with
from app.widgets.text import plain
from undercount._answers import answers
from undercount._answers.words import day, interval_name

ROW_PIXELS = 19
AXIS_PIXELS = 135
# Beyond this many reasons, the notes would push the chart off the screen.
OPEN_NOTES = 2


def show_section(sections: Mapping[str, Callable[[], None]]) -> None:
    """Draw only the section that is chosen, which tabs would not do. The choice lives in the URL."""
    titles = {title.lower().replace(" ", "-"): title for title in sections}
    chosen = choose(
        "Section",
        "section",
        titles,
        name=titles.__getitem__,
        widget=st.radio,
        horizontal=True,
        label_visibility="collapsed",
    )
    sections[titles[chosen]]()


def pick_region(method: str, mart: str, *, default: str | None = None) -> str:
    """Choose among a mart's regions, and note how the fit went. A region with no fit ends the page."""
    condition = f"where method = '{method}'" if data.has(mart, "method") else ""
    present = set(query(f"select distinct region from marts.{mart} {condition}")["region"])
    fits = query("select region, status from marts.fit_diagnostics where method = ?", method).dropna()
    unfitted = set(fits.loc[fits["status"].isin(["failed", "skipped"]), "region"])
    # Counties are on the first page.
    regions = data.places().without_counties
    fitted = [region for region in regions if region in present and region not in unfitted]
    unfitted.intersection_update(regions)
    if not fitted:
        stop_with("No region in this warehouse has results for this section.", method)
    with st.columns([1, 2])[0]:
        region = choose_region({*fitted, *unfitted}, default=default if default in fitted else fitted[0])
    fit_notes(method, [region])
    if region in unfitted:
        st.stop()
    return region


def region_name(region: str) -> str:
    """A region's name as it reads within a sentence."""
    place = data.places().get(region)
    return place.in_a_sentence if place else region


def show(method: str, sections: Mapping[str, Callable[[], None]]) -> None:
    """A method's answer and its own sections, or why it has no estimates."""
    require_method(method)
    show_section({"Answer": lambda: _show_answer(method), **sections})


def _show_answer(method: str) -> None:
    """The method's own answer for a region, on the reader's date if it covers that, and its curves."""
    region = pick_region(method, "infections_weekly")
    quoted = data.answer_weeks(region)
    rows = quoted if quoted and quoted[0]["method"] == method else data.answer_weeks(region, method)
    if not rows:
        st.info(f"{data.method_label(method)} gives no total for {plain(region_name(region))}.")
        return
    place, (asked, _) = data.places()[region], question.asked_date()
    answer = answers.for_date(place, rows, asked)
    if asked is None or answer.is_outside:
        answer = answers.for_date(place, rows, answers.usual_row(rows)["as_of"])
    answer_parts.sentence(answer)
    cross_check = "This is a cross-check: the figure to quote is on the Answer page."
    st.caption(plain(f"{answer.row['caveat']} {'' if rows is quoted else cross_check}"))
    left, right = st.columns([7, 5], gap="large")
    with left:
        answer_parts.infections_chart(answer, rows)
    with right:
        frame, start = answer_parts.as_frame(rows), answer.row["counted_from"]
        title = f"Share first infected since {day(start)}" if start else "Share ever infected"
        charts.show(
            *charts.after_last_survey(frame, "as_of"),
            charts.estimates(frame, "as_of", "ever_infected_share", series=method, format=".1%"),
            title=title,
            caption=f"Share of the population, with its {interval_name(frame)}.",
            data=frame,
            height=340,
        )


def is_log_scale(default: str) -> bool:
    options = dict.fromkeys([default, "linear", "log"])
    return choose("Scale", "scale", options, name=str.capitalize, widget=st.radio, horizontal=True) == "log"


def two_abreast() -> Iterator[DeltaGenerator]:
    """Cells, two to a row. Give it last to ``zip``, so that it starts no spare row."""
    while True:
        yield from st.columns(2, gap="large")


def region_rows(mart: str, region: str, order: str = "date") -> pd.DataFrame:
    return query(f"select * from marts.{mart} where region = ? order by {order}", region)


def pick_rows(method: str, mart: str, order: str = "date") -> tuple[str, pd.DataFrame]:
    """The region that is chosen among a mart's, and its rows there."""
    region = pick_region(method, mart)
    return region, region_rows(mart, region, order)


def ranked(frame: pd.DataFrame, value: str) -> pd.DataFrame:
    """The rows that have a value, highest first, each with a ``name`` that is starred if its fit warned."""
    frame = frame.dropna(subset=[value]).sort_values(value, ascending=False)
    labels = [
        data.region_name(region) + ("" if status == "ok" else " *")
        for region, status in zip(frame["region"], frame["fit_status"], strict=True)
    ]
    return frame.assign(name=pd.Series(labels, index=frame.index, dtype=str))


def show_forest(*layers: charts.Spec, rows: pd.DataFrame, caption: str, **options: Any) -> None:
    """Draw a forest plot of ``ranked`` rows, as tall as they need. The rest is as for `charts.show`."""
    if (rows["fit_status"] != "ok").any():
        caption += " A star marks a fit to use with care."
    height = AXIS_PIXELS + ROW_PIXELS * len(rows)
    config = {"axisX": {"orient": "top"}}
    charts.show(*layers, caption=caption, data=rows, height=height, config=config, **options)


def all_fit_notes(method: str) -> None:
    """Notes for a section that shows every region, folded away if they are many."""
    fits = query("select reason from marts.fit_diagnostics where method = ? and status <> 'ok'", method)
    if fits["reason"].nunique() <= OPEN_NOTES:
        fit_notes(method)
        return
    with st.expander(f"{len(fits)} fits carry a warning, failed or were skipped", icon=":material/warning:"):
        fit_notes(method)
