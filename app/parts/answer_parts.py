"""An answer as the first page and each method's page show it: the sentence, its figures and its curve."""

import re
from collections.abc import Callable, Iterable, Sequence
from html import escape
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from app import charts, data
from app.widgets.text import headline, plain, plain_piece
from undercount._answers.answers import Answer, Role, Row
from undercount._answers.words import bounds, interval_name, people, percent, ratio, short_day

REPORTED = "Reported cases"
DATES = ("week_ending", "as_of", "counted_from", "reported_through", "released_on")
NUMBERS = re.compile("infected|^(cumulative_)?infections|cases|undercount|interval|prevalence|chance")
MARKUP = {"text": "{}", "figure": "**{}**", "interval": ":gray[{}]"}


def as_frame(rows: Sequence[Row]) -> pd.DataFrame:
    """With numbers and dates typed as such, even where all are missing."""

    def column(name: str) -> Any:
        values = [row[name] for row in rows]
        if name in DATES:
            return pd.to_datetime(values).as_unit("s")
        return np.array(values, dtype=float) if NUMBERS.search(name) else values

    return pd.DataFrame({name: column(name) for name in rows[0]})


def marked(phrases: Iterable[tuple[Role, str]]) -> str:
    """Markdown, with the figures set apart."""
    return "".join(MARKUP[role].format(plain_piece(text)) for role, text in phrases)


def sentence(answer: Answer) -> None:
    headline(marked(answer.phrases()))


def figures(answer: Answer) -> None:
    """The answer's figures in a row, each with its interval."""
    row, counted = answer.row, answer.last_reported or answer.row
    since = f" since {short_day(row['counted_from'])}" if row["counted_from"] else ""
    until = f", to {short_day(counted['as_of'])}" if answer.last_reported else ""
    every = "Infections, with reinfections" if row["includes_reinfections"] else "Infections"
    wanted: list[tuple[str, Row, str, Callable[[float], str]]] = [
        (f"People infected{since}", row, "people_infected", people),
        ("Share of the population", row, "ever_infected_share", percent),
        ("Infected twice or more", row, "reinfected_share", percent),
        ("Infected in the last 26 weeks", row, "recently_infected_share", percent),
        (every, row, "cumulative_infections", people),
        (f"Infections per case{until}", counted, "undercount_factor", ratio),
    ]
    tiles = [
        (title, write(source[column]), bounds(source, column, write) or "no interval")
        for title, source, column, write in wanted
        if source.get(column) is not None
        and (column != "cumulative_infections" or row["includes_reinfections"])
    ]
    if (cases := counted["cumulative_cases"]) is not None:
        share = f"{percent(cases / row['population'])} of the population" if row["population"] else ""
        tiles.insert(-1, (f"{REPORTED}{until}", f"{cases:,}", share))
    cells = (f"<div><dt>{escape(a)}</dt><dd><b>{escape(b)}</b>{escape(c)}</dd></div>" for a, b, c in tiles)
    st.html(f'<dl class="figures">{"".join(cells)}</dl>')


def infections_chart(answer: Answer, rows: Sequence[Row]) -> None:
    """Infections over reported cases: by week or, if the method does not date infections, to date."""
    method, frame = answer.row["method"], as_frame(rows)
    if data.methods()["is_by_infection_date"][method]:
        # A last week of a day or two would look like a collapse.
        whole = frame[frame["as_of"] == frame["week_ending"]]
        x, estimate, cases, unit = "week_ending", "infections", "new_cases", "a week"
        dating = " Cases are by date of report."
    else:
        whole = frame
        x, estimate, cases, unit = "as_of", "cumulative_infections", "cumulative_cases", "to date"
        dating = ""
    dashes = "; dashed where extrapolated" if whole["is_extrapolated"].any() else ""
    charts.show(
        *charts.after_last_survey(whole, x),
        charts.area(whole, x, cases, series=REPORTED),
        charts.estimates(whole, x, estimate, series="Infections"),
        charts.day_rule(answer.row[x]),
        title=f"Infections and reported cases {unit}",
        caption=f"{plain(answer.place.label)}. The band is the {interval_name(frame)}{dashes}.{dating} "
        "Drag across the chart to zoom.",
        data=frame,
        colours={"Infections": charts.method_colour(method), REPORTED: charts.GREY},
        height=340,
        name=f"Infections in {answer.place.label}",
    )
