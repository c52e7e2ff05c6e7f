"""What every method gives the refresh, and what the refresh gives it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

import numpy as np
import pandas as pd

from flows.settings import Settings
from models_py.checks.evidence import Assumptions
from models_py.results import Fit, no_estimates

T = TypeVar("T")
T_co = TypeVar("T_co", covariant=True)


class JobFailed(Exception):
    """A job raised an exception, or its worker died."""


class Pending(Protocol[T_co]):
    def result(self) -> T_co:
        """Wait for the job. Raise JobFailed if it gave no result."""


class Submit(Protocol):
    def __call__(self, label: str, function: Callable[..., T], /, *arguments: Any) -> Pending[T]:
        """Start ``function(*arguments)`` in a worker. ``label``, usually a region, names it to the user.

        The function must live in ``models_py`` and depend on nothing but its arguments.
        """


@dataclass(frozen=True)
class Run:
    """One method's view of a refresh. ``inputs`` holds the result of each of its queries."""

    settings: Settings
    inputs: Mapping[str, pd.DataFrame]
    submit: Submit
    _positions: dict[str, Mapping[Any, Any]] = field(default_factory=dict, init=False, repr=False)

    @property
    def has_own_regions(self) -> bool:
        """Whether the regions are the user's, whose codes say nothing of US states."""
        return len(self.inputs.get("own_regions", ())) > 0

    def chosen(self, by_default: Iterable[str]) -> list[str]:
        """The regions that the user named, or else the method's own choice."""
        return sorted(set(self.settings.regions or by_default))

    def rows(self, name: str, region: str) -> pd.DataFrame:
        """One region's rows of an input."""
        frame = self.inputs[name]
        if name not in self._positions:
            self._positions[name] = frame.groupby("region").indices
        return frame.take(self._positions[name].get(region, np.empty(0, int))).reset_index(drop=True)


@dataclass(frozen=True)
class Fitting:
    """How a method is fitted.

    Parameters
    ----------
    queries
        The SQL for each of its inputs, which may read all but the marts and the estimates.
    tables
        The DuckDB type of each column of its own tables. ``Fit.tables["draws"]`` of the method ``sir``
        is stored as ``estimates.sir_draws``, with ``region`` added.
    estimate
        Puts the jobs in order and yields one fit for each region attempted.
    preload
        Modules that its jobs need and that are slow to import. Workers load them while dbt cleans.
    short_lived
        Jobs whose results are large and quick to make again. They are not kept once its fits are stored.
    assumes
        What its fits are checked for. `flows.methods.checks` says what they are checked against.
    """

    queries: Mapping[str, str]
    estimate: Callable[[Run], Iterable[Fit]]
    tables: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    preload: tuple[str, ...] = ()
    short_lived: tuple[Callable[..., Any], ...] = ()
    assumes: Assumptions = field(default_factory=Assumptions)


def doubles(*names: str) -> dict[str, str]:
    """Columns for ``Fitting.tables``."""
    return dict.fromkeys(names, "double")


def bounded(*names: str) -> dict[str, str]:
    """The columns of estimates, each with the two ends of its interval."""
    return doubles(*(name + end for name in names for end in ("", "_lower", "_upper")))


def fit_or_failure(region: str, pending: Pending[Fit]) -> Fit:
    """Wait for a fit. One that breaks is published as failed, and stops no other."""
    try:
        return pending.result()
    except JobFailed as failure:
        return no_estimates(region, "failed", str(failure))
