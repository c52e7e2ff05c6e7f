"""The pages' queries, cached until a refresh replaces the warehouse."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import date
from operator import attrgetter
from pathlib import Path
from types import FunctionType
from typing import TypeVar

import duckdb
import pandas as pd
import streamlit as st

from app import commands
from undercount._answers import answers, history, questions, rules, warehouse
from undercount._answers.places import Place, Places, read_places
from undercount._answers.warehouse import read_only

T = TypeVar("T")
Build = tuple[str, int, int, int]
_drawing = threading.local()


def warehouse_path() -> Path:
    return Path(os.environ.get("UNDERCOUNT_WAREHOUSE") or "undercount.duckdb")


def build() -> Build:
    """What tells one published warehouse from the next, without opening it."""
    path = warehouse_path()
    try:
        status = path.stat()
    except OSError:
        return str(path), 0, 0, 0
    return str(path), status.st_ino, status.st_mtime_ns, status.st_size


@contextmanager
def one_connection() -> Iterator[None]:
    """Open the warehouse at most once while a page is drawn, and hold no lock on it afterwards."""
    with ExitStack() as stack:
        _drawing.opened = stack, {}
        try:
            yield
        finally:
            del _drawing.opened


@contextmanager
def _connection(build: Build) -> Iterator[duckdb.DuckDBPyConnection]:
    unshared: dict[Build, duckdb.DuckDBPyConnection] = {}
    with ExitStack() as own:
        stack, connections = getattr(_drawing, "opened", (own, unshared))
        if build not in connections:
            connections[build] = stack.enter_context(read_only(Path(build[0])))
        yield connections[build]


@st.cache_data(max_entries=512, show_spinner=False, hash_funcs={FunctionType: attrgetter("__qualname__")})
def _ask(build: Build, question: Callable[..., T], *arguments: object) -> T:
    """Call a function of a connection and these arguments. The result is the caller's own copy."""
    with _connection(build) as connection:
        return question(connection, *arguments)


def cached(question: Callable[[duckdb.DuckDBPyConnection], T]) -> T:
    """Call a function of a connection, once for each published warehouse."""
    return _ask(build(), question)


def query(sql: str, *parameters: object) -> pd.DataFrame:
    """Run a query with ``?`` for each parameter."""
    return _ask(build(), lambda connection, *given: connection.execute(*given).df(), sql, list(parameters))


class _Contents:
    """What every page asks of a warehouse. It is shared between pages, so leave it as it is."""

    def __init__(self, connection: duckdb.DuckDBPyConnection) -> None:
        self.methods = warehouse.methods(connection).df().set_index("method")
        self.labels = self.methods["label"].to_dict()
        self.places = read_places(connection)
        self.countries = frozenset(warehouse.fitted_countries(connection))
        self.is_simulated = warehouse.is_simulated(connection)
        columns = "select table_name, column_name from duckdb_columns() where schema_name = 'marts'"
        self.columns = set(connection.execute(columns).fetchall())


@st.cache_resource(max_entries=4, show_spinner=False)
def _read_contents(build: Build) -> _Contents:
    with _connection(build) as connection:
        return _Contents(connection)


def _contents() -> _Contents:
    """Streamlit's cache takes a millisecond to look in, and a page asks hundreds of times."""
    now = build()
    if getattr(_drawing, "contents", (None,))[0] != now:
        _drawing.contents = now, _read_contents(now)
    return _drawing.contents[1]


def method_label(method: str) -> str:
    return _contents().labels.get(method, method)


def methods() -> pd.DataFrame:
    """``marts.methods`` by method, in order of preference."""
    return _contents().methods


def in_order(names: Iterable[str]) -> list[str]:
    """Distinct methods, in the order in which the explorer always lists them."""
    present, known = set(names), methods().index
    return [method for method in known if method in present] + sorted(present - set(known))


def fitted_methods() -> list[str]:
    fitted = query("select distinct method from marts.region_summary where fit_status <> 'failed'")
    return in_order(fitted["method"])


def streams() -> pd.DataFrame:
    """``marts.streams`` by stream, in order."""
    return _ask(build(), lambda connection: warehouse.streams(connection).df().set_index("stream"))


def places() -> Places:
    return _contents().places


def fitted_countries() -> frozenset[str]:
    return _contents().countries


def is_simulated() -> bool:
    return _contents().is_simulated


def has(mart: str, column: str = "is_simulated") -> bool:
    """Whether this warehouse has a mart and column, which one from an earlier release may not."""
    return (mart, column) in _contents().columns


def region_name(region: str) -> str:
    place = places().get(region)
    return place.label if place else region


def publisher(source: str) -> str:
    """Who published a source, for a chart's caption."""
    if source == "reports":
        return "your reports"
    known = query("select publisher from marts.sources where source = ? and not is_simulated", source)
    return next(iter(known["publisher"].dropna()), "simulated files" if is_simulated() else source)


def refresh_command(*flags: str) -> str:
    """The command that refreshes the open warehouse from its own files, with these flags as typed."""
    try:
        settings = _ask(build(), commands.last_settings)
    except (warehouse.WarehouseError, duckdb.Error):
        settings = {}
    return commands.refresh(warehouse_path(), settings, flags)


def answer_source(method: str | None = None) -> str:
    """SQL for the table of answers, or for one method's."""
    return _ask(build(), rules.source, method)


def answer_weeks(region: str, method: str | None = None) -> list[answers.Row]:
    return _ask(build(), answers.weeks, region, method)


def ask(question: questions.Question) -> answers.Answer:
    """As `undercount estimate` would answer. It raises WarehouseError where that would refuse."""
    return _ask(build(), lambda connection, asked: questions.ask(connection, asked, places()), question)


def answer(place: Place, rows: list[answers.Row], when: date | None) -> answers.Answer:
    """From its `answer_weeks`: the week that `undercount estimate` would give, and whether it is current."""
    newest, replayed = _ask(build(), _now)
    return replace(answers.for_date(place, rows, when, newest), replayed=replayed)


def _now(connection: duckdb.DuckDBPyConnection) -> tuple[date, date | None]:
    return answers.newest_week(connection, rules.source(connection)), history.replayed_day(connection)


def lead_place() -> Place | None:
    return _ask(build(), lambda connection: answers.lead_place(connection, places()))


def why_unanswered(place: Place) -> str:
    return _ask(build(), answers.why_unanswered, place)
