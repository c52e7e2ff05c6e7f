"""Tell when a method would give exactly the fits that the warehouse holds, so that it need not run."""

import dataclasses
from collections.abc import Mapping

import duckdb
import pandas as pd

from flows.catalogue import METHODS
from flows.catalogue.method import Method
from flows.fingerprints import fingerprint, module_fingerprint
from flows.methods import bases, checks, module_of
from flows.settings import WITHOUT_EFFECT, Settings
from flows.warehouse import steps


def basis_of(method: Method, settings: Settings, inputs: Mapping[str, pd.DataFrame]) -> str:
    """Covers everything on which a method's fits depend, and no other method's settings or code."""
    others = {table for other in METHODS.values() for table in other.settings} - set(method.settings)
    names = {entry.name for entry in dataclasses.fields(settings)} - {*WITHOUT_EFFECT, *others}
    values = {name: getattr(settings, name) for name in sorted(names)}
    modules = module_of(method), checks.__name__, bases.__name__
    return fingerprint(values, inputs, *map(module_fingerprint, modules))


def is_current(connection: duckdb.DuckDBPyConnection, method: str, basis: str) -> bool:
    return steps.is_done(connection, f"fit {method}", _with_stored_fits(connection, method, basis), [])


def mark_current(connection: duckdb.DuckDBPyConnection, method: str, basis: str) -> None:
    steps.mark(connection, {f"fit {method}": _with_stored_fits(connection, method, basis)})


def _with_stored_fits(connection: duckdb.DuckDBPyConnection, method: str, basis: str) -> str:
    """The mark lapses as soon as any of the method's fits is replaced, removed or marked as kept."""
    query = "select region, fingerprint, failure from estimates.fits where method = ? order by all"
    return fingerprint(basis, connection.execute(query, [method]).fetchall())
