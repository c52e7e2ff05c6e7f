"""The places to set beside the chosen one. They live in the URL, and none leaves it unannounced."""

from collections.abc import Callable, Collection, Sequence

import streamlit as st

from app.data import places
from app.widgets.advice import advice
from app.widgets.controls import asked, carry, list_regions, region_of, remember
from undercount._answers.places import UnknownPlace
from undercount._answers.words import named

KEY = "compare"
MOST_COMPARED = 5


def _chosen(elsewhere: Sequence[str]) -> None:
    remember(KEY, [*map(region_of, st.session_state[KEY]), *elsewhere])


def _asked_for() -> tuple[list[str], list[str]]:
    """The regions that were typed or linked to, and what was wrong with any other text."""
    regions, problems = [], []
    for text in asked(KEY):
        try:
            regions += [place.region for place in places().find_all(text)]
        except UnknownPlace as error:
            near = named([place.label for place in error.candidates])
            hint = "" if not near else f" They are {near}." if error.is_ambiguous else f" Nearest: {near}."
            problems.append(f"{error.summary}{hint} It is left out of the comparison.")
    return list(dict.fromkeys(regions)), problems


def choose_compared(
    shown: str, offered: Collection[str], name: Callable[[str], str], *, listed: Sequence[str] | None = None
) -> list[str]:
    """Some of the regions that a page offers, other than the one that it shows.

    The box lists ``listed``, or all of them, and finds the rest by name. Those that this page cannot compare
    stay in the URL, for the next page or place.
    """
    regions, problems = _asked_for()
    carry(KEY, regions)
    usable = [region for region in regions if region in offered and region != shown]
    chosen = st.session_state[KEY] = usable[:MOST_COMPARED]
    st.multiselect(
        "Compare with",
        [region for region in dict.fromkeys([*(listed or offered), *chosen]) if region != shown],
        format_func=lambda region: name(region) if region in places() else region,
        key=KEY,
        on_change=_chosen,
        args=([region for region in regions if region not in usable],),
        max_selections=MOST_COMPARED,
        placeholder="Add places by name, code or FIPS",
        accept_new_options=True,
        filter_mode="contains",
        select_all=False,
    )
    if lacking := [region for region in regions if region not in offered]:
        problems.append(f"This page has nothing for {list_regions(lacking)}.")
    if further := usable[MOST_COMPARED:]:
        problems.append(
            f"Up to {MOST_COMPARED} places can be added, which leaves out {list_regions(further)}."
        )
    for problem in problems:
        st.info(advice(problem))
    return chosen
