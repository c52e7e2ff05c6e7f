"""Selections that live in the URL, and notes about fits that are missing or fell short."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NoReturn, TypeVar

import streamlit as st

from app.data import method_label, places, query, region_name
from app.widgets.advice import advice
from app.widgets.text import plain
from undercount._answers.places import UnknownPlace
from undercount._answers.words import some_of

T = TypeVar("T")
LISTED_REGIONS = 8


def follow_address(page: str) -> None:
    """Forget the choices that have left this page's URL, as they do on Back. A new page inherits them."""
    earlier, written = st.session_state.get("address", (None, set()))
    if page != earlier:
        st.session_state["address"] = page, set()
        return
    for key in written - set(st.query_params):
        st.session_state.pop(f"kept:{key}", None)


def asked(key: str) -> list[str]:
    """What the URL has under a key or, failing that, what was last chosen on another page."""
    return st.query_params.get_all(key) or st.session_state.get(f"kept:{key}", [])


def carry(key: str, texts: list[str]) -> None:
    """Keep what a page shows for the next page. A link is never tidied: Back would return to it."""
    st.session_state[f"kept:{key}"] = texts
    st.session_state.setdefault("address", (None, set()))[1].add(key)
    if texts and key not in st.query_params:
        st.query_params[key] = texts


def remember(key: str, texts: list[str]) -> None:
    """Put the reader's choice in the URL."""
    if st.query_params.get_all(key) != texts:
        st.query_params[key] = texts
    carry(key, texts)


def region_of(text: str) -> str:
    """The code of the place that a link names in any way, or else the text as it is."""
    try:
        return places().find(text).region
    except UnknownPlace:
        return text


def _asked_for(key: str, options: Sequence[T], read: Callable[[str], str]) -> list[T]:
    by_text = {str(option): option for option in options}
    return [by_text[text] for text in dict.fromkeys(map(read, asked(key))) if text in by_text]


def _keep(key: str, write: Callable[[str, list[str]], None] = remember) -> None:
    chosen = st.session_state[key]
    write(key, [str(option) for option in (chosen if isinstance(chosen, list) else [chosen])])


def _tie(key: str, value: object, default: object) -> dict[str, Any]:
    """Start a widget at a value, and return the options with which it keeps its choice in the URL."""
    st.session_state[key] = value
    if value != default or key in st.query_params:
        _keep(key, carry)
    return {"key": key, "on_change": _keep, "args": (key,)}


def choose(
    label: str,
    key: str,
    options: Iterable[T],
    *,
    default: T | None = None,
    name: Callable[[T], str] = str,
    read: Callable[[str], str] = str,
    widget: Callable[..., Any] = st.selectbox,
    **widget_options: Any,
) -> T:
    """One of at least one option, kept in the URL under ``key``. A bad value there gives the default.

    ``widget`` may also be ``st.radio`` or ``st.select_slider``. Call it inside ``with column:`` to place it.
    """
    options = list(options)
    first = default if default is not None and default in options else options[0]
    tie = _tie(key, next(iter(_asked_for(key, options, read)), first), first)
    return widget(label, options=options, format_func=name, **tie, **widget_options)


def choose_several(
    label: str,
    key: str,
    options: Iterable[T],
    *,
    name: Callable[[T], str] = str,
    placeholder: str | None = None,
) -> list[T]:
    """Any number of options, kept in the URL under ``key``. The list is empty if the user clears it."""
    options = list(options)
    tie = _tie(key, _asked_for(key, options, str), [])
    return st.multiselect(label, options, format_func=name, placeholder=placeholder, **tie)


def stop_with(message: str, method: str | None = None, regions: Iterable[str] | None = None) -> NoReturn:
    """End a page that has nothing to show, with the `fit_notes` that say why."""
    st.info(message)
    fit_notes(method, regions)
    st.stop()


def require_method(method: str) -> None:
    """If a method has no estimates, say why and end the page."""
    statuses = query("select distinct status from marts.fit_diagnostics where method = ?", method)["status"]
    if statuses.empty:
        run = f"Run `undercount refresh --methods {method}`"
        st.info(advice(f"This method has not been run here. {run}, and this page will fill in by itself."))
        st.stop()
    if not statuses.isin(["ok", "warning"]).any():
        mend = f"Mend the cause below, then run `undercount refresh --methods {method}`."
        stop_with(advice(f"{method_label(method)} gave no estimates. {mend}"), method)


def fit_notes(method: str | None = None, regions: Iterable[str] | None = None) -> None:
    """One note for each reason for which fits were skipped, failed or carry a warning.

    None means every method, and every region but counties and countries.
    """
    fits = query(
        """
        select method, status, coalesce(reason, 'No reason was recorded.') as reason, region
        from marts.fit_diagnostics where status <> 'ok' order by all
        """
    )
    if method is not None:
        fits = fits[fits["method"] == method]
    if regions is None:
        regions = places().at_home
    fits = fits[fits["region"].isin(list(regions)) | fits["region"].isna()]
    notes = {"warning": (st.warning, "use with care"), "failed": (st.error, "the fit failed")}
    for (name, status, reason), group in fits.groupby(["method", "status", "reason"]):
        note, verdict = notes.get(status, (st.info, "not fitted"))
        where = list_regions(group["region"].dropna().tolist())
        note(f"**{plain(method_label(name))}{where and ', ' + plain(where)}: {verdict}.** {plain(reason)}")


def list_regions(regions: Sequence[str]) -> str:
    return some_of([region_name(region) for region in regions], most=LISTED_REGIONS)
