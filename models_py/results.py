"""The shape in which every method returns its results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike

Status = Literal["ok", "warning", "failed", "skipped"]


@dataclass(frozen=True)
class Diagnostics:
    """How a fit went. Measures that a method does not have stay None.

    A total has ``members``, which hold the share ``covered`` of its population.
    """

    status: Status = "ok"
    reason: str | None = None
    max_r_hat: float | None = None
    min_ess: float | None = None
    divergences: int | None = None
    draws: int | None = None
    attempts: int | None = None
    seconds: float | None = None
    regions_lacking: str | None = None
    members: tuple[str, ...] = ()
    covered: float | None = None


@dataclass(frozen=True)
class Check:
    """One row of ``fit_checks``. ``detail`` is in whole sentences, with the figures and dates concerned.

    One that passes may still leave ``doubts``: each is a date, and a sentence for the caveat from then on.
    """

    name: str
    passed: bool
    detail: str
    doubts: tuple[tuple[str, str], ...] = ()

    @classmethod
    def from_faults(cls, name: str, faults: Sequence[str], otherwise: str) -> Self:
        """It fails with the faults as its detail or, if there are none, passes with ``otherwise``."""
        return cls(name, not faults, " ".join(faults) or otherwise)


@dataclass(frozen=True)
class Fit:
    """One method's results for one region.

    ``tables`` holds ``daily``, ``weekly`` and ``summary``, which all share, and any of the method's own.
    A fit that failed or was skipped has no tables. ``taught_by`` names the regions that gave it its priors,
    and ``part_of`` the region of whose estimates its own are a share. One that ``expects_undercount`` may
    find that reports miss nearly all events, and one that ``allows_for_steps`` that they stop or jump.
    """

    region: str
    diagnostics: Diagnostics
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    checks: tuple[Check, ...] = field(default=(), kw_only=True)
    taught_by: tuple[str, ...] = field(default=(), kw_only=True)
    part_of: str | None = field(default=None, kw_only=True)
    expects_undercount: bool = field(default=False, kw_only=True)
    allows_for_steps: bool = field(default=False, kw_only=True)

    @property
    def has_estimates(self) -> bool:
        return self.diagnostics.status in ("ok", "warning")

    def with_checks(self, *checks: Check) -> Self:
        """Record checks. One that failed turns ok into a warning, and its detail leads the reason."""
        diagnostics = self.diagnostics
        if faults := [check.detail for check in checks if not check.passed]:
            status = "warning" if diagnostics.status == "ok" else diagnostics.status
            reason = " ".join(filter(None, [*faults, diagnostics.reason]))
            diagnostics = replace(diagnostics, status=status, reason=reason)
        return replace(self, diagnostics=diagnostics, checks=(*self.checks, *checks))


def no_estimates(region: str, status: Status, reason: str) -> Fit:
    return Fit(region, Diagnostics(status, reason))


def ratio(numerator: np.ndarray | float, denominator: np.ndarray) -> np.ndarray:
    """Divide, giving NaN where the denominator is not positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


def with_bounds(name: str, interval: np.ndarray, suffix: str = "") -> dict[str, np.ndarray]:
    """Name three rows (estimate, lower, upper) as the columns of a method's own table."""
    return dict(zip((name, f"{name}_lower{suffix}", f"{name}_upper{suffix}"), interval, strict=True))


def as_lists(rows: np.ndarray) -> pd.arrays.ArrowExtensionArray:
    """A column with a list for each of these rows, which is stored without a Python object for each."""
    starts = pa.array(np.arange(len(rows) + 1) * rows.shape[1], pa.int32())
    return pd.arrays.ArrowExtensionArray(pa.ListArray.from_arrays(starts, rows.ravel()))


def median_and_interval(draws: np.ndarray, level: float) -> np.ndarray:
    """Return the median, lower and upper bound of an equal-tailed interval over the first axis."""
    # Sorting is several times quicker than the selection that np.quantile would otherwise do.
    ordered = np.sort(np.moveaxis(draws, 0, -1).copy())
    quantiles = [0.5, (1 - level) / 2, (1 + level) / 2]
    return np.quantile(ordered, quantiles, axis=-1, overwrite_input=True)


def daily_table(
    dates: pd.DatetimeIndex, quantities: Mapping[str, np.ndarray], level: float, **labels: ArrayLike
) -> pd.DataFrame:
    """Lay out daily estimates in long form, leaving out days on which a quantity is undefined.

    Parameters
    ----------
    quantities
        For each name, three rows (estimate, lower, upper) with one column per date.
    labels
        Any of ``is_extrapolated``, ``is_after_last_survey`` and ``is_clipped``: one value, or one per date.
    """
    values = np.concatenate(list(quantities.values()), axis=1)
    columns = {
        "date": np.tile(dates, len(quantities)),
        "quantity": np.repeat(list(quantities), len(dates)),
        **dict(zip(("estimate", "lower", "upper"), values, strict=True)),
        "interval_level": np.full(values.shape[1], level),
        **{name: np.resize(label, values.shape[1]) for name, label in labels.items()},
    }
    is_defined = np.isfinite(values).all(axis=0)
    return pd.DataFrame({name: column[is_defined] for name, column in columns.items()})


def weekly_table(
    week_ending: pd.DatetimeIndex,
    quantities: Mapping[str, np.ndarray],
    level: float,
    days: ArrayLike = 7,
    **flags: ArrayLike,
) -> pd.DataFrame:
    """As `daily_table`, with one column per Saturday. ``days`` says how many of each week's are covered."""
    table = daily_table(week_ending, quantities, level, days=days, **flags)
    return table.rename(columns={"date": "week_ending"})


class Weeks:
    """The weeks, from Sunday to Saturday, in which some dates fall. The dates must be in order."""

    def __init__(self, dates: pd.DatetimeIndex) -> None:
        saturdays = dates + pd.to_timedelta((5 - dates.day_of_week) % 7, unit="D")
        ending, self._first, self.days = np.unique(saturdays, return_index=True, return_counts=True)
        self.ending = pd.DatetimeIndex(ending)

    def sum(self, daily: ArrayLike) -> np.ndarray:
        """Add up each week along the last axis. Do so within each draw: summed bounds are too wide."""
        return np.add.reduceat(np.asarray(daily, float), self._first, axis=-1)

    def last(self, daily: ArrayLike) -> np.ndarray:
        """The value on each week's last day, along the last axis."""
        return np.asarray(daily)[..., self._first + self.days - 1]

    def table(
        self, quantities: Mapping[str, np.ndarray], level: float, **daily_flags: ArrayLike
    ) -> pd.DataFrame:
        """Their `weekly_table`, in which a week has a flag if any of its days does."""
        flags = {name: self.sum(flag) > 0 for name, flag in daily_flags.items()}
        return weekly_table(self.ending, quantities, level, self.days, **flags)


def summary_table(
    as_of: pd.Timestamp, population: float, quantities: Mapping[str, np.ndarray], level: float
) -> pd.DataFrame:
    """Lay out a region's headline figures, each given as (estimate, lower, upper)."""
    columns = {name: np.reshape(values, (3, 1)) for name, values in quantities.items()}
    table = daily_table(pd.DatetimeIndex([as_of]), columns, level)
    return table.rename(columns={"date": "as_of"}).assign(population=round(population))
