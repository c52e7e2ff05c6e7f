"""The parts that the methods' pages have in common."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import Any, NoReturn

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from app import charts, data
from app.data import query
from app.parts import answer_parts, trust_line
from app.widgets import question
from app.widgets.advice import advice
from app.widgets.controls import choose, fit_notes, region_of, require_method, stop_with
from app.widgets.text import plain
from undercount._answers import answers
from undercount._answers.places import Place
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


def pick_place(
    offered: Collection[str], default: str, *, lacking: Collection[str] = (), is_dated: bool = False
) -> str:
    """Choose a region and, if the page is dated, the date that the first page answers for.

    Those ``lacking`` results are listed last. So is any other that was asked for, which stays chosen, so
    that no region passes for another.
    """
    places = data.places()
    place, unknown = question.asked_place(places[default])
    options = [region for region in places if region in offered]
    options += [region for region in places if region not in offered and region in (*lacking, place.region)]

    def name(region: str) -> str:
        return data.region_name(region) + ("" if region in offered else " (no results)")

    with st.container(horizontal=True):
        region = choose("Region", "region", options, default=default, name=name, read=region_of, width=320)
        if is_dated and (quoted := quoted_answer(region)):
            with st.container(width=160):
                question.date_box(quoted.asked or quoted.row["as_of"])
    if unknown:
        question.offer_places(unknown, places[region])
    if is_dated and (unread := question.asked_date()[1]):
        st.warning(plain(unread))
    return region


def quoted_answer(region: str) -> answers.Answer | None:
    """As the first page gives it, for the reader's date or else the latest."""
    rows = data.answer_weeks(region)
    return answers.for_date(data.places()[region], rows, question.asked_date()[0]) if rows else None


def stop_without(region: str, why: str, offered: Collection[str], default: str) -> NoReturn:
    """End a page that has nothing for a region, with the way to one that it has."""
    places = data.places()
    nearest = next((each for each in places.above(places[region]) if each.region in offered), places[default])
    st.info(advice(why))
    st.button(f"Show {plain(nearest.in_a_sentence)}", on_click=question.go_to, args=(nearest.region,))
    st.stop()


def _why_not(method: str, place: Place, is_fitted: bool, reasons: Mapping[str, str]) -> str:
    label, name = data.method_label(method), place.in_a_sentence
    if place.level == "county":
        return f"This page has no counties. The Answer page has {name}."
    if place.region in reasons:
        return f"{label} gives no answer for {name}. {reasons[place.region]}"
    if is_fitted:
        is_total = bool(data.places().members(place.region))
        return f"This section has nothing for {name}{', only for regions within it' if is_total else ''}."
    if method != "joint" and (place.is_abroad or place.region in data.fitted_countries()):
        return f"{label} has no estimate for {name}. Only the joint model estimates countries."
    return f"{label} has no estimate for {name}."


def pick_region(
    method: str,
    mart: str,
    *,
    default: str | None = None,
    is_dated: bool = False,
    reasons: Mapping[str, str] | None = None,
) -> str:
    """Choose among a mart's regions, and note how the fit went. A region with no rows ends the page.

    ``reasons`` says, by region, why one that was fitted has none.
    """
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
    lead = data.lead_place()
    default = next(each for each in (default, lead and lead.region, fitted[0]) if each and each in fitted)
    region = pick_place(fitted, default, lacking={*unfitted, *(reasons or ())}, is_dated=is_dated)
    if region not in fitted and region not in unfitted:
        why = _why_not(method, data.places()[region], region in set(fits["region"]), reasons or {})
        stop_without(region, why, fitted, default)
    fit_notes(method, [region])
    if region in unfitted:
        st.stop()
    return region


def region_name(region: str) -> str:
    """A region's name as it reads within a sentence."""
    place = data.places().get(region)
    return place.in_a_sentence if place else region


def show(
    method: str, sections: Mapping[str, Callable[[], None]], reasons: Mapping[str, str] | None = None
) -> None:
    """A method's answer and its own sections, or why it has no estimates. See `pick_region` for the rest."""
    require_method(method)
    show_section({"Answer": lambda: _show_answer(method, reasons), **sections})


def _within_reach(place: Place, rows: Sequence[answers.Row], when: date) -> answers.Answer:
    """A method's answer for a date. If it has none, say so, and give its nearest that is not extrapolated."""
    answer = answers.for_date(place, rows, when)
    if not answer.is_outside:
        return answer
    nearest = answers.for_date(place, [row for row in rows if not row["is_extrapolated"]] or rows, when)
    first, last = rows[0]["as_of"], rows[-1]["as_of"]
    span = f"run from {day(first)} to {day(last)}" + (", with gaps" if first < when < last else "")
    why = "" if nearest.row is answer.row else ", the nearest that is not extrapolated"
    st.info(
        f"**{plain(answer.row['method_label'])} does not reach {day(when)}.** Its estimates for "
        f"{plain(place.in_a_sentence)} {span}. Below is its answer for {day(nearest.row['as_of'])}{why}.",
        icon=":material/event_busy:",
    )
    return answers.for_date(place, rows, nearest.row["as_of"])


def _show_answer(method: str, reasons: Mapping[str, str] | None) -> None:
    """The method's own answer for the first page's place and date, and its curves."""
    region = pick_region(method, "infections_weekly", is_dated=True, reasons=reasons)
    quoted = quoted_answer(region)
    is_quoted = quoted is not None and quoted.row["method"] == method
    rows = data.answer_weeks(region, None if is_quoted else method)
    if not rows or quoted is None:
        st.info(f"{data.method_label(method)} gives no total for {plain(region_name(region))}.")
        return
    answer = _within_reach(quoted.place, rows, quoted.asked or quoted.row["as_of"])
    answer_parts.sentence(answer)
    trust_line.show(answer)
    cross_check = "This is a cross-check: the figure to quote is on the Answer page."
    st.caption(plain(f"{answer.row['caveat']} {'' if is_quoted else cross_check}"))
    left, right = st.columns([7, 5], gap="large")
    with left:
        answer_parts.infections_chart(answer, rows)
    with right:
        frame, start = answer_parts.as_frame(rows), answer.row["counted_from"]
        title = f"Share first infected since {day(start)}" if start else "Share ever infected"
        charts.show(
            *charts.after_last_survey(frame, "as_of"),
            charts.estimates(frame, "as_of", "ever_infected_share", series=method, format=".1%"),
            charts.day_rule(answer.row["as_of"]),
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


def with_runs(frame: pd.DataFrame, x: str) -> pd.DataFrame:
    """Number the unbroken runs of one series, in order of date, so that no line crosses a missing week."""
    return frame.assign(run=(frame[x].diff().dt.days > 7).cumsum())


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


def all_fit_notes(method: str | None, regions: Sequence[str] | None = None) -> None:
    """The notes on many regions' or methods' fits, folded away if they are many. None means all."""
    fits = query("select method, region, reason from marts.fit_diagnostics where status <> 'ok'")
    if method is not None:
        fits = fits[fits["method"] == method]
    if regions is not None:
        fits = fits[fits["region"].isin(regions) | fits["region"].isna()]
    if fits["reason"].nunique() <= OPEN_NOTES:
        fit_notes(method, regions)
        return
    with st.expander(f"{len(fits)} fits carry a warning, failed or were skipped", icon=":material/warning:"):
        fit_notes(method, regions)
