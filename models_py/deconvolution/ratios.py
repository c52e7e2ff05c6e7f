"""The inverse reporting ratio, carried from the weeks with surveys to every day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.interpolate import make_interp_spline
from scipy.linalg import block_diag

from models_py.deconvolution.antibodies import RATIO_STEP, Smoothed
from models_py.deconvolution.settings import Extension

RATIO_STEP_BACK = np.array([[0.0, 1, 0], [0, 0, 1], [1, -3, 3]])
WEEK = pd.Timedelta(days=7)


@dataclass(frozen=True)
class DailyRatio:
    """Infections per deconvolved case, one row a day.

    Attributes
    ----------
    mean, variance
        a_t, at least 1, and V_t.
    loadings
        The errors on two days have the product of their rows as covariance.
    """

    mean: np.ndarray
    variance: np.ndarray
    loadings: np.ndarray
    is_extrapolated: np.ndarray


@dataclass(frozen=True)
class _Beyond:
    """The weeks outward from one end: loadings on the smoother's errors, and on new ones."""

    mean: np.ndarray
    inherited: np.ndarray
    new: np.ndarray


def daily_ratio(
    smoothed: Smoothed,
    mondays: pd.DatetimeIndex,
    dates: pd.DatetimeIndex,
    ratio_variance: float,
    extension: Extension,
) -> DailyRatio:
    """Extend the ratio smoothed on ``mondays`` until it spans ``dates``, and interpolate it.

    ``ratio_variance`` is kappa sigma_s^2, the variance of a week's shock to the ratio.
    """
    mean, loadings = smoothed.mean[:, 1:], smoothed.loadings[:, 1:]

    def beyond(end: int, step: np.ndarray, gap: pd.Timedelta) -> _Beyond:
        weeks = max(int(np.ceil(gap / WEEK)), 0)
        if extension == "quadratic":
            return _quadratic(mean[end], loadings[end], step, weeks, ratio_variance)
        drift_variance = np.mean(np.diff(mean[:, 0]) ** 2)
        return _level(mean[end, 0], loadings[end, 0], drift_variance, weeks, ratio_variance)

    before = beyond(0, RATIO_STEP_BACK, mondays[0] - dates[0])
    after = beyond(-1, RATIO_STEP, dates[-1] - mondays[-1])
    weekly_mean = np.concatenate([before.mean[::-1], mean[:, 0], after.mean])
    inherited = np.vstack([before.inherited[::-1], loadings[:, 0], after.inherited])
    # Each end has new errors of its own, and the weeks between have none.
    new = block_diag(before.new[::-1], np.zeros((len(mean), 0)), after.new)
    # The same covariance from only one column a week.
    weekly_loadings = np.transpose(np.linalg.qr(np.hstack([inherited, new]).T, mode="r"))

    weeks = np.arange(len(weekly_mean)) - len(before.mean)
    to_days = make_interp_spline(weeks, np.eye(len(weeks)), k=1)((dates - mondays[0]) / WEEK)
    return DailyRatio(
        mean=np.maximum(to_days @ weekly_mean, 1),
        variance=to_days @ np.sum(weekly_loadings**2, axis=1),
        loadings=to_days @ weekly_loadings,
        is_extrapolated=np.asarray((dates < mondays[0]) | (dates > mondays[-1])),
    )


def _quadratic(
    mean: np.ndarray, loadings: np.ndarray, step: np.ndarray, weeks: int, variance: float
) -> _Beyond:
    """The paper's: b <- M b and V <- M V M' + diag(kappa sigma_s^2, 0, 0)."""
    path = _Beyond(np.zeros(weeks), np.zeros((weeks, loadings.shape[1])), np.zeros((weeks, weeks)))
    new = np.zeros((3, weeks))
    for week in range(weeks):
        mean, loadings, new = step @ mean, step @ loadings, step @ new
        new[0, week] = np.sqrt(variance)
        path.mean[week], path.inherited[week], path.new[week] = mean[0], loadings[0], new[0]
    return path


def _level(mean: float, loadings: np.ndarray, drift_variance: float, weeks: int, variance: float) -> _Beyond:
    """Hold the level. Its error gains a steady drift of unknown sign, and a shock each week."""
    drift = np.sqrt(drift_variance) * np.arange(1, weeks + 1)
    new = np.column_stack([drift, np.sqrt(variance) * np.tri(weeks)])
    return _Beyond(np.full(weeks, mean), np.tile(loadings, (weeks, 1)), new)
