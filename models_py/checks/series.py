"""Reports and estimates in one form, whether they come by day, by week or with gaps.

Days are counted from 1970-01-01, and a span ``(after, through)`` leaves out its first day.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

WEEK = 7


def day_numbers(dates: ArrayLike | pd.Series) -> np.ndarray:
    return np.asarray(dates).astype("datetime64[D]").astype(int)


def date_of(day: float) -> str:
    return str(np.datetime64(int(day), "D"))


def span_of(after: float, through: float) -> str:
    return f"from {date_of(after + 1)} to {date_of(through)}"


@dataclass(frozen=True)
class Counts:
    """A running total, and the running number of days that it covers. Both rise evenly between ``days``."""

    days: np.ndarray
    totals: np.ndarray
    covered: np.ndarray

    @classmethod
    def from_rows(cls, last_days: np.ndarray, lengths: np.ndarray, counts: np.ndarray) -> Self:
        """Rows are in order, and each counts the ``lengths`` days up to its last. Other days are unknown."""
        eves = np.maximum(last_days - lengths, np.r_[-np.inf, last_days[:-1]])
        nothing = np.zeros(len(counts))

        def running(steps: np.ndarray) -> np.ndarray:
            return np.column_stack([nothing, steps]).ravel().cumsum()

        return cls(np.column_stack([eves, last_days]).ravel(), running(counts), running(last_days - eves))

    @classmethod
    def sum_of(cls, parts: Iterable[Self]) -> Self:
        """A day is covered as far as it is in the mean of the parts."""
        parts = list(parts)
        days = np.unique(np.concatenate([part.days for part in parts]))
        covered = np.mean([np.interp(days, part.days, part.covered) for part in parts], axis=0)
        return cls(days, np.sum([part.total(days) for part in parts], axis=0), covered)

    @property
    def eve(self) -> int:
        return int(self.days[0])

    @property
    def last_day(self) -> int:
        return int(self.days[-1])

    def rows(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The last days, lengths and counts of the rows, if `from_rows` made it."""
        return self.days[1::2], np.diff(self.days)[::2], np.diff(self.totals)[::2]

    @cached_property
    def short(self) -> Self | None:
        """The rows of a week or less, if there are any."""
        last_days, lengths, counts = self.rows()
        kept = lengths <= WEEK
        return self.from_rows(last_days[kept], lengths[kept], counts[kept]) if kept.any() else None

    def total(self, through: ArrayLike) -> np.ndarray:
        return np.interp(np.asarray(through, float), self.days, self.totals)

    def between(self, after: ArrayLike, through: ArrayLike) -> np.ndarray:
        """What was counted in each span. Unknown days count as none."""
        return self.total(through) - self.total(after)

    def known_between(self, after: np.ndarray, through: np.ndarray) -> np.ndarray:
        """What was counted in each span, or NaN where over a tenth of its days are unknown."""
        known = np.interp(through, self.days, self.covered) - np.interp(after, self.days, self.covered)
        return np.where(known >= 0.9 * (through - after), self.between(after, through), np.nan)


def week_ends(eve: int, last_day: int) -> np.ndarray:
    """The Saturdays that end the whole weeks of a span. Day 2 was a Saturday."""
    return np.arange(eve + WEEK + (2 - eve) % WEEK, last_day + 1, WEEK)


def runs(is_true: np.ndarray) -> list[slice]:
    """The stretches of true entries, longest first."""
    edges = np.flatnonzero(np.diff(np.r_[False, is_true, False])).reshape(-1, 2)
    return sorted((slice(*each) for each in edges), key=lambda run: run.start - run.stop)


def longest_run(is_true: np.ndarray) -> slice:
    """Empty if no entry is true."""
    return next(iter(runs(is_true)), slice(0, 0))
