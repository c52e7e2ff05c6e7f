"""The banded matrix that spreads each day's events over the days on which they are seen."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse


@dataclass(frozen=True)
class DelayMatrix:
    """The paper's C, by rows: ``band[t, k]`` is ``C[t, t - first_lag - k]``, and 0 outside the period."""

    band: np.ndarray
    first_lag: int

    @classmethod
    def from_pmf(cls, pmf: np.ndarray, first_lag: int, *, conserve_cases: bool) -> "DelayMatrix":
        """Build C from one delay distribution a day.

        Parameters
        ----------
        pmf
            ``pmf[t, k]`` is day ``t``'s chance of a delay of ``first_lag + k`` days.
        conserve_cases
            Spread an event by the distribution of the day it happened, so that columns sum to 1. The paper
            uses that of the day it was seen, which makes or loses cases while delays change.
        """
        band = np.take_along_axis(pmf, _columns(pmf.shape, first_lag)[0], axis=0) if conserve_cases else pmf
        return cls(band * _columns(pmf.shape, first_lag)[1], first_lag)

    def between(self, days: slice) -> "DelayMatrix":
        """The rows and columns of a run of days."""
        return self.from_pmf(self.band[days], self.first_lag, conserve_cases=False)

    def without_rows(self, is_dropped: np.ndarray) -> "DelayMatrix":
        """The same shape, with zeros in the rows dropped."""
        return replace(self, band=self.band * ~is_dropped[:, None])

    def to_sparse(self) -> sparse.csr_array:
        days, lags = self.band.shape
        columns, _ = _columns(self.band.shape, self.first_lag)
        row_starts = np.arange(days + 1) * lags
        return sparse.csr_array((self.band.flatten(), columns.ravel(), row_starts), shape=(days, days))


def _columns(shape: tuple[int, ...], first_lag: int) -> tuple[np.ndarray, np.ndarray]:
    """Each band entry's column, moved to the nearest day of the period, and whether it lay within it."""
    days, lags = shape
    columns = np.arange(days)[:, None] - first_lag - np.arange(lags)
    nearest = columns.clip(0, days - 1)
    return nearest, nearest == columns
