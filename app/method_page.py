"""The parts that the methods' pages have in common."""

from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st

from app import charts
from app.controls import choose, choose_region, fit_notes
from app.data import query, region_names
from app.words import plain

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
    present = query(f"select distinct region from marts.{mart}")["region"]
    fits = query("select region, status from marts.fit_diagnostics where method = ?", method).dropna()
    unfitted = set(fits.loc[fits["status"].isin(["failed", "skipped"]), "region"])
    fitted = [region for region in region_names() if region in set(present) - unfitted]
    if not fitted:
        st.info("No region in this warehouse has results for this section.")
        fit_notes(method)
        st.stop()
    with st.columns([1, 2])[0]:
        region = choose_region({*fitted, *unfitted}, default=default if default in fitted else fitted[0])
    fit_notes(method, [region])
    if region in unfitted:
        st.stop()
    return region


def region_name(region: str) -> str:
    """A region's name as it reads within a sentence."""
    name = region_names().get(region, region)
    return f"the {name}" if name.startswith(("United ", "District of ")) else name


def region_rows(mart: str, region: str, order: str = "date") -> pd.DataFrame:
    return query(f"select * from marts.{mart} where region = ? order by {order}", region)


def ranked(frame: pd.DataFrame, value: str) -> pd.DataFrame:
    """The rows that have a value, highest first, each with a ``name`` that is starred if its fit warned."""
    frame = frame.dropna(subset=[value]).sort_values(value, ascending=False)
    names = region_names()
    labels = [
        names.get(region, region) + ("" if status == "ok" else " *")
        for region, status in zip(frame["region"], frame["fit_status"], strict=True)
    ]
    return frame.assign(name=pd.Series(labels, index=frame.index, dtype=str))


def show_forest(
    spec: charts.Spec,
    rows: pd.DataFrame,
    *,
    title: str,
    caption: str,
    colours: Mapping[str, str] | None = None,
) -> None:
    """Draw a forest plot of ``ranked`` rows, as tall as they need."""
    if (rows["fit_status"] != "ok").any():
        caption += " A star marks a fit to use with care."
    height = AXIS_PIXELS + ROW_PIXELS * len(rows)
    spec = spec | {"config": {"axisX": {"orient": "top"}}}
    charts.show(spec, title=title, caption=caption, data=rows, colours=colours, height=height)


def all_fit_notes(method: str) -> None:
    """Notes for a section that shows every region, folded away if they are many."""
    fits = query("select reason from marts.fit_diagnostics where method = ? and status <> 'ok'", method)
    if fits["reason"].nunique() <= OPEN_NOTES:
        fit_notes(method)
        return
    with st.expander(f"{len(fits)} fits carry a warning, failed or were skipped", icon=":material/warning:"):
        fit_notes(method)


def text_table(rows: list[dict[str, str]]) -> None:
    """A table whose cells wrap, and show as they were typed. The first column heads the rows."""
    cells = pd.DataFrame(rows).map(plain).rename(columns=plain)
    st.table(cells.set_index(cells.columns[0]), border="horizontal")
