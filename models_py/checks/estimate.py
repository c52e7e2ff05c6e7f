"""A fit's estimates, read from the tables that all methods share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from models_py.checks.series import WEEK, Counts, day_numbers
from models_py.streams import STREAMS

QUANTITIES = (
    *("infections", "cumulative_infections", "ever_infected_share", "prevalence"),
    *(stream.share_name for stream in STREAMS.values()),
)


class Curve(NamedTuple):
    """One quantity, by the last day of each row and the number of days in that row."""

    days: np.ndarray
    lengths: np.ndarray
    values: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    is_extrapolated: np.ndarray


@dataclass(frozen=True)
class Estimate:
    """``curves`` holds those of `QUANTITIES` that the fit has. ``as_of`` is the day of its headline."""

    curves: Mapping[str, Curve]
    as_of: int
    population: float

    @classmethod
    def from_tables(cls, tables: Mapping[str, pd.DataFrame]) -> Self:
        """Take each quantity by day if the fit has it so, and otherwise by week."""
        summary = tables["summary"]
        curves = _by_week(tables["weekly"]) if "weekly" in tables else {}
        if (daily := tables.get("daily")) is not None:
            curves |= _curves(daily, day_numbers(daily["date"]), np.ones(len(daily)))
        return cls(curves, int(day_numbers(summary["as_of"]).max()), float(summary["population"].iloc[0]))

    @property
    def first_day(self) -> int:
        return min(
            [self.as_of, *(int(curve.days[0] - curve.lengths[0]) + 1 for curve in self.curves.values())]
        )

    @property
    def last_day(self) -> int:
        return max([self.as_of, *(int(curve.days[-1]) for curve in self.curves.values())])

    @property
    def infections(self) -> Counts | None:
        curve = self.curves.get("infections")
        return None if curve is None else Counts.from_rows(curve.days, curve.lengths, curve.values)

    @property
    def accrued(self) -> Counts | None:
        """Its new infections or, if it has only running totals, what those gain after the first."""
        if "infections" in self.curves or (curve := self.curves.get("cumulative_infections")) is None:
            return self.infections
        return Counts(curve.days, curve.values - curve.values[0], curve.days - curve.days[0])


def _by_week(rows: pd.DataFrame) -> dict[str, Curve]:
    days, lengths = day_numbers(rows["week_ending"]), rows["days"].to_numpy(float)
    # A short first week ends on its Saturday, and a short last week before it.
    days = np.where(days > days.min(initial=np.iinfo(int).max), days - WEEK + lengths, days)
    return _curves(rows, days, lengths)


def _curves(rows: pd.DataFrame, days: np.ndarray, lengths: np.ndarray) -> dict[str, Curve]:
    flags = np.zeros(len(rows), bool)
    if "is_extrapolated" in rows:
        flags = rows["is_extrapolated"].to_numpy(bool, na_value=False)
    codes, names = pd.factorize(rows["quantity"])
    columns = [days, lengths, *(rows[name].to_numpy(float) for name in ("estimate", "lower", "upper")), flags]
    curves = {}
    for code, name in enumerate(names):
        if name in QUANTITIES:
            chosen = np.flatnonzero(codes == code)
            curves[name] = Curve(*(column[chosen[days[chosen].argsort()]] for column in columns))
    return curves
