"""Weigh whether weekly counts jump to another level in a given week.

Around that week, the log counts are a smooth curve plus noise, and one week may be an outlier. The odds of a
jump are how much likelier the counts are with a change of level than without. Both sides average over how
fast the curve bends and how noisy it is, so a sharp turn or a ragged series is little evidence.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import exprel, logsumexp, softmax

from models_py.compiled import kernel

# The weeks on each side that are looked at.
REACH = 10
# On the log scale: the sd of a week's change in growth, and of a week's noise beyond Poisson's.
BEND_SDS, NOISE_SDS = (0.005, 0.03, 0.06, 0.12, 0.24), (0.02, 0.06, 0.14, 0.3)
# Delays smooth an epidemic, so a change in growth tends to go on.
BEND_PERSISTENCE = 0.7
JUMP_SD, OUTLIER_SD = 1.0, 0.7
# The odds that any one week is an outlier, as at a holiday or the release of a backlog.
OUTLIER_ODDS = 0.02
# The share of a jump, on the log scale, that may show in its first week. Many start as a week does.
FIRST_SHARES, FIRST_SHARE_CHANCES = np.arange(6, 0, -1) / 6, np.array([1 / 3, *[2 / 15] * 5])

_OFFSETS = np.arange(-REACH, REACH)
_LAGS = _OFFSETS[:, None] - _OFFSETS
_SHAPES = np.where(_OFFSETS == 0, FIRST_SHARES[:, None], _OFFSETS > 0)
_CURVE = np.maximum(_LAGS, 0) @ BEND_PERSISTENCE ** np.abs(_LAGS) @ np.maximum(_LAGS, 0).T
# The level and the growth with which a window opens are all but free.
_LINE = 100 + np.outer(_OFFSETS + REACH, _OFFSETS + REACH)
_COVARIANCES = np.array(
    [_LINE + bend**2 * _CURVE + noise**2 * np.eye(2 * REACH) for bend in BEND_SDS for noise in NOISE_SDS]
)
_UNKNOWN_VARIANCE = 1e4


class Jumps(NamedTuple):
    """One entry a week. ``week_share`` is the likeliest share of its days that follow the jump."""

    log_odds: np.ndarray
    log_ratio: np.ndarray
    week_share: np.ndarray


def log_of(counts: np.ndarray) -> np.ndarray:
    return np.log(counts + 0.5)


def around(weekly: np.ndarray) -> np.ndarray:
    """A row for each week, which stands in column `REACH`. Weeks beyond the ends hold NaN."""
    return sliding_window_view(np.pad(weekly, (REACH, REACH - 1), constant_values=np.nan), 2 * REACH)


def weigh_jumps(weekly: np.ndarray, weeks: np.ndarray, beside: np.ndarray | None = None) -> Jumps:
    """Weigh a jump in each of ``weeks``, of the counts or of their ratio to those ``beside`` them.

    Counts that are unknown hold NaN.
    """
    logs, variances = log_of(weekly), np.exp(-log_of(weekly))
    if beside is not None:
        logs, variances = logs - log_of(beside), variances + np.exp(-log_of(beside))
    logs, variances = around(logs), around(variances)
    # The axes are the week, the pair of sds, the share of the first week and the outlying week.
    smooth, scores, precision = _smoothed(logs[weeks], variances[weeks])
    smooth, diagonal = smooth + _habits(logs, variances), np.einsum("wpii->wpi", precision)
    shaped = _SHAPES @ precision
    score, information = scores @ _SHAPES.T, (shaped * _SHAPES).sum(axis=-1)
    certainty = information + JUMP_SD**-2
    size = score / certainty
    outliers = _with_outlier(
        scores[:, :, None] - size[..., None] * shaped, diagonal[:, :, None] - shaped**2 / certainty[..., None]
    )
    jumping = smooth[..., None] + _gain(score, information, JUMP_SD) + outliers + np.log(FIRST_SHARE_CHANCES)
    with_jump = logsumexp(jumping, axis=(1, 2))
    without = logsumexp(smooth + _with_outlier(scores, diagonal), axis=1)
    weights = np.exp(jumping - with_jump[:, None, None])
    log_ratio, first = (weights * size).sum(axis=(1, 2)), FIRST_SHARES[weights.sum(axis=1).argmax(axis=1)]
    return Jumps(with_jump - without, log_ratio, first * exprel(first * log_ratio) / exprel(log_ratio))


def _smoothed(logs: np.ndarray, variances: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """By window and pair of sds: a smooth curve's log likelihood, the weeks' scores and their precision."""
    logs, variances = np.nan_to_num(logs), np.nan_to_num(variances, nan=_UNKNOWN_VARIANCE)
    # The windows and pairs of sds go last, and so side by side in memory.
    matrices = np.tile(_COVARIANCES.transpose(1, 2, 0), len(logs))
    matrices[np.diag_indices(2 * REACH)] += variances.T.repeat(len(_COVARIANCES), axis=1)
    log_determinants = _invert(matrices).reshape(len(logs), len(_COVARIANCES))
    precision = matrices.transpose(2, 0, 1).reshape(len(logs), *_COVARIANCES.shape)
    scores = np.einsum("wpij,wj->wpi", precision, logs)
    misfit = log_determinants + np.einsum("wpi,wi->wp", scores, logs)
    return -0.5 * misfit, scores, precision


@kernel
def _invert(matrices: np.ndarray) -> np.ndarray:
    """Invert in place positive definite matrices of shape (size, size, count). Return their log determinants.

    For many small ones, this is quicker than LAPACK on each in turn.
    """
    size, _, count = matrices.shape
    logs = np.zeros(count)
    for pivot in range(size):
        diagonal = matrices[pivot, pivot].copy()
        logs += np.log(diagonal)
        matrices[pivot, pivot] = 1
        scaled = matrices[pivot] / diagonal
        for row in range(size):
            factor = matrices[row, pivot].copy()
            matrices[row, pivot] = 0
            for column in range(size):
                for each in range(count):
                    matrices[row, column, each] -= factor[each] * scaled[column, each]
        for column in range(size):
            for each in range(count):
                matrices[pivot, column, each] = scaled[column, each]
    return logs


def _habits(logs: np.ndarray, variances: np.ndarray) -> np.ndarray:
    """The log share of a series that each pair of sds describes. One window more keeps them all possible."""
    spread = np.arange(REACH // 2, len(logs), REACH)
    spread = spread[np.isfinite(logs[spread]).sum(axis=1) >= REACH]
    smooth = _smoothed(logs[spread], variances[spread])[0]
    shares = even = np.full(len(_COVARIANCES), 1 / len(_COVARIANCES))
    for _ in range(5):
        shares = (softmax(smooth + np.log(shares), axis=1).sum(axis=0) + even) / (len(spread) + 1)
    return np.log(shares)


def _gain(score: np.ndarray, information: np.ndarray, sd: float) -> np.ndarray:
    """The log Bayes factor for one more term of a normal model, whose size has this prior sd."""
    return 0.5 * (score**2 / (information + sd**-2) - np.log1p(information * sd**2))


def _with_outlier(scores: np.ndarray, diagonal: np.ndarray) -> np.ndarray:
    gains = _gain(scores, diagonal, OUTLIER_SD)
    # SciPy's logsumexp is slower, and these are the largest arrays.
    most = gains.max(axis=-1)
    return np.logaddexp(0, most + np.log(OUTLIER_ODDS * np.exp(gains - most[..., None]).sum(axis=-1)))
