"""The shape in which every method returns its results."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

Status = Literal["ok", "warning", "failed", "skipped"]


@dataclass(frozen=True)
class Diagnostics:
    """How a fit went. Measures that a method does not have stay None."""

    status: Status = "ok"
    reason: str | None = None
    max_r_hat: float | None = None
    min_ess: float | None = None
    divergences: int | None = None
    draws: int | None = None
    attempts: int | None = None
    seconds: float | None = None
    regions_lacking: str | None = None


@dataclass(frozen=True)
class Fit:
    """One method's results for one region.

    ``tables`` holds ``daily`` and ``summary``, which all methods share, and any of the method's own.
    A fit that failed or was skipped has no tables.
    """

    region: str
    diagnostics: Diagnostics
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)

    @property
    def has_estimates(self) -> bool:
        return self.diagnostics.status in ("ok", "warning")


def no_estimates(region: str, status: Status, reason: str) -> Fit:
    return Fit(region, Diagnostics(status, reason))


def median_and_interval(draws: np.ndarray, level: float) -> np.ndarray:
    """Return the median, lower and upper bound of an equal-tailed interval over the first axis."""
    return np.quantile(draws, [0.5, (1 - level) / 2, (1 + level) / 2], axis=0)


def daily_table(dates: pd.DatetimeIndex, quantities: Mapping[str, np.ndarray], level: float) -> pd.DataFrame:
    """Lay out daily estimates in long form, leaving out days on which a quantity is undefined.

    Parameters
    ----------
    quantities
        For each name, three rows (estimate, lower, upper) with one column per date.
    """
    values = np.concatenate(list(quantities.values()), axis=1)
    table = pd.DataFrame(
        {
            "date": np.tile(dates, len(quantities)),
            "quantity": np.repeat(list(quantities), len(dates)),
            **dict(zip(("estimate", "lower", "upper"), values, strict=True)),
            "interval_level": level,
        }
    )
    return table[np.isfinite(values).all(axis=0)].reset_index(drop=True)


def summary_table(
    as_of: pd.Timestamp, population: float, quantities: Mapping[str, np.ndarray], level: float
) -> pd.DataFrame:
    """Lay out a region's headline figures, each given as (estimate, lower, upper)."""
    columns = {name: np.reshape(values, (3, 1)) for name, values in quantities.items()}
    table = daily_table(pd.DatetimeIndex([as_of]), columns, level)
    return table.rename(columns={"date": "as_of"}).assign(population=round(population))
