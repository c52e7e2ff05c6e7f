"""Hospital admissions against the estimates: lagged correlations, and admissions per infection or case."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from models_py.deconvolution.infections import INTERVAL_LEVEL, Infections, normal_interval
from models_py.results import ratio

MAX_LAG_DAYS = 25
CORRELATION_DAYS = 61
RATIO_DAYS = 31


def weekly_mean(days: pd.DataFrame) -> pd.DataFrame:
    """Centred 7-day means, shorter at the ends. A mean that takes in a missing day is missing."""
    has_gap = days.isna().rolling(7, center=True, min_periods=1).sum() > 0
    return days.rolling(7, center=True, min_periods=1).mean().mask(has_gap)


def lag_correlations(admissions: pd.Series, signals: pd.DataFrame) -> pd.DataFrame:
    """For each signal and lag, the mean over days of Spearman's correlation in the 61 days around each.

    Admissions on day t pair with the signal on day t - lag. ``days`` counts the correlations averaged.
    """
    later = _Windows(weekly_mean(admissions.to_frame()).to_numpy()[:, 0])
    rows = []
    for signal, values in weekly_mean(signals).items():
        earlier = _Windows(np.concatenate([np.full(MAX_LAG_DAYS, np.nan), values]))
        # Only a report can fall on the day of the admission.
        for lag in range(0 if signal == "reported_cases" else 1, MAX_LAG_DAYS + 1):
            lagged = slice(MAX_LAG_DAYS - lag, MAX_LAG_DAYS - lag + len(values))
            pairs = later.is_known & earlier.is_known[lagged]
            x, y = later.ranks_among(pairs, slice(None)), earlier.ranks_among(pairs, lagged)
            scale = np.sqrt(_row_products(x, x) * _row_products(y, y))
            if (defined := scale > 0).any():
                correlations = _row_products(x, y)[defined] / scale[defined]
                rows.append((signal, lag, correlations.mean(), len(correlations)))
    return pd.DataFrame(rows, columns=["signal", "lag_days", "correlation", "days"])


def hospitalisation_ratios(admissions: pd.Series, infections: Infections) -> pd.DataFrame:
    """IHR and CHR over the 31 days around each date, at every lag: the best is known only across regions.

    Both sums run over the days on which admissions and the lagged series are known.
    """
    admitted = weekly_mean(admissions.to_frame()).to_numpy()
    columns = infections.days[["infections", "deconvolved_cases", "reported_cases"]]
    series = weekly_mean(pd.concat([columns, infections.loadings], axis=1)).to_numpy()
    series = np.pad(series, ((MAX_LAG_DAYS, 0), (0, 0)), constant_values=np.nan)
    lags, is_known, ratios = np.arange(MAX_LAG_DAYS + 1), admissions.notna().to_numpy(), []
    for lag in lags:
        sums = _window_sums(np.hstack([admitted, series[MAX_LAG_DAYS - lag :][: len(admitted)]]))[is_known]
        total, infected, deconvolved, reported = sums[:, :4].T
        bounds = normal_interval(infected, np.sqrt(_row_products(sums[:, 4:], sums[:, 4:])), deconvolved)
        ratios.append(ratio(total, np.array([*bounds, reported])))
    # Single precision, as stored: this is the method's longest table.
    table = pd.DataFrame(
        np.hstack(ratios).T.astype(np.float32), columns=["ihr", "ihr_upper", "ihr_lower", "chr"]
    )
    dates = infections.dates[is_known]
    return table.assign(
        date=np.tile(dates, len(lags)), lag_days=lags.repeat(len(dates)), interval_level=INTERVAL_LEVEL
    )


def _row_products(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    return np.einsum("ij,ij->i", left, right)


def _window_sums(days: np.ndarray) -> np.ndarray:
    """Centred sums of each column over the rows that are complete."""
    complete = np.where(np.isnan(days).any(axis=1, keepdims=True), 0, days)
    running = np.pad(complete, ((RATIO_DAYS // 2 + 1, RATIO_DAYS // 2), (0, 0))).cumsum(axis=0)
    return running[RATIO_DAYS:] - running[:-RATIO_DAYS]


class _Windows:
    """The days around each day, ranked once: few windows lose a day to the other series at any lag."""

    def __init__(self, values: np.ndarray) -> None:
        padded = np.pad(values, CORRELATION_DAYS // 2, constant_values=np.nan)
        self.is_known = ~np.isnan(sliding_window_view(padded, CORRELATION_DAYS))
        # A rank less the mean rank is half of how many values are lower, less how many are higher.
        halves = (padded[:, None] > padded).astype(np.float32) / 2
        blocks = sliding_window_view(halves - halves.T, (CORRELATION_DAYS, CORRELATION_DAYS))
        self._halves = np.moveaxis(blocks.diagonal(), -1, 0)
        self._ranks = self._halves.sum(axis=2).astype(float)

    def ranks_among(self, kept: np.ndarray, rows: slice) -> np.ndarray:
        """Each kept value's rank in its row, less the mean rank; 0 for the others."""
        ranks = self._ranks[rows].copy()
        changed = (kept != self.is_known[rows]).any(axis=1)
        counted = kept[changed].astype(np.float32)
        ranks[changed] = counted * np.einsum("rij,rj->ri", self._halves[rows][changed], counted)
        return ranks
