"""Hospital admissions against the estimates: lagged correlations, and admissions per infection or case."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from scipy.stats import rankdata

from models_py.deconvolution.infections import INTERVAL_LEVEL, Infections, normal_interval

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
            scale = np.sqrt(np.sum(x * x, axis=1) * np.sum(y * y, axis=1))
            if (defined := scale > 0).any():
                correlations = np.sum(x * y, axis=1)[defined] / scale[defined]
                rows.append((signal, lag, correlations.mean(), len(correlations)))
    return pd.DataFrame(rows, columns=["signal", "lag_days", "correlation", "days"])


def hospitalisation_ratios(admissions: pd.Series, infections: Infections) -> pd.DataFrame:
    """IHR and CHR over the 31 days around each date, at every lag: the best is known only across regions.

    Both sums run over the days on which admissions and the lagged series are known.
    """
    admitted = weekly_mean(admissions.to_frame()).to_numpy()
    columns = infections.days[["infections", "deconvolved_cases", "reported_cases"]]
    series = weekly_mean(pd.concat([columns, infections.loadings], axis=1))
    tables = []
    for lag in range(MAX_LAG_DAYS + 1):
        sums = _window_sums(np.hstack([admitted, series.shift(lag)]))
        total, infected, deconvolved, reported = sums[:, :4].T
        bounds = normal_interval(infected, np.linalg.norm(sums[:, 4:], axis=1), deconvolved)
        denominators = np.array([*bounds, reported])
        ratios = total / np.where(denominators > 0, denominators, np.nan)
        table = pd.DataFrame(ratios.T, columns=["ihr", "ihr_upper", "ihr_lower", "chr"])
        tables.append(table.assign(date=infections.dates, lag_days=lag)[admissions.notna().to_numpy()])
    return pd.concat(tables, ignore_index=True).assign(interval_level=INTERVAL_LEVEL)


def _window_sums(days: np.ndarray) -> np.ndarray:
    """Centred sums of each column over the rows that are complete."""
    complete = np.where(np.isnan(days).any(axis=1, keepdims=True), 0, days)
    running = np.pad(complete, ((RATIO_DAYS // 2 + 1, RATIO_DAYS // 2), (0, 0))).cumsum(axis=0)
    return running[RATIO_DAYS:] - running[:-RATIO_DAYS]


class _Windows:
    """The days around each day, ranked once: few windows lose a day to the other series at any lag."""

    def __init__(self, values: np.ndarray) -> None:
        padded = np.pad(values, CORRELATION_DAYS // 2, constant_values=np.nan)
        self._values = sliding_window_view(padded, CORRELATION_DAYS)
        self.is_known = ~np.isnan(self._values)
        self._ranks = _centred_ranks(self._values, self.is_known)

    def ranks_among(self, kept: np.ndarray, rows: slice) -> np.ndarray:
        ranks = self._ranks[rows].copy()
        changed = (kept != self.is_known[rows]).any(axis=1)
        ranks[changed] = _centred_ranks(self._values[rows][changed], kept[changed])
        return ranks


def _centred_ranks(windows: np.ndarray, kept: np.ndarray) -> np.ndarray:
    """Each kept value's rank in its row, less the mean rank; 0 for the others."""
    ranks = rankdata(np.where(kept, windows, np.inf), axis=1)
    return kept * (ranks - (kept.sum(axis=1, keepdims=True) + 1) / 2)
