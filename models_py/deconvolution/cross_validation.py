"""Choose the trend filter's penalty by three-fold cross-validation (Lobay et al. 2024)."""

from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np

from models_py.deconvolution.trend_filter import Problem, Solver

Score = Literal["estimate", "reports"]

FOLDS = 3
GRID_SIZE = 50
GRID_DECADES = 8
COARSE_STRIDE = 7
# A series is active from the first to the last day above this share of its peak, and for a margin around.
ACTIVE_SHARE = 1e-3
ACTIVE_MARGIN_DAYS = 60


def choose_penalty(problem: Problem, score_on: Score, solve: Solver) -> float:
    """Search the grid from coarse to fine, scoring only the days on which the series is active."""
    grid = penalty_grid(problem)
    error = held_out_error(problem, score_on, solve, active_days(problem.counts))
    return float(grid[coarse_to_fine(lambda position: error(grid[position]))])


def penalty_grid(problem: Problem) -> np.ndarray:
    """Log-spaced penalties from lambda_max downwards."""
    # lambda_max is 0 when C'y is itself a cubic.
    largest = max(problem.max_penalty, 1e-6 * problem.scale)
    return largest * np.logspace(0, -GRID_DECADES, GRID_SIZE)


def fold_of_day(days: int) -> np.ndarray:
    """Folds 0, 1, 2, 0, ... from the second day; -1 for the first and last, which always train."""
    return np.concatenate([[-1], np.arange(days - 2) % FOLDS, [-1]])


def active_days(counts: np.ndarray) -> slice:
    size = np.abs(counts)
    active = np.flatnonzero(size >= ACTIVE_SHARE * size.max())
    return slice(max(active[0] - ACTIVE_MARGIN_DAYS, 0), active[-1] + 1 + ACTIVE_MARGIN_DAYS)


def held_out_error(
    problem: Problem, score_on: Score, solve: Solver, days: slice = slice(None)
) -> Callable[[float], float]:
    """The mean squared error on held-out days, averaged over the folds, as a function of the penalty.

    Parameters
    ----------
    score_on
        Compare the counts with x itself (``estimate``, as the paper does) or with Cx (``reports``).
    days
        Fit and score only these. Each keeps the fold that it has in the whole series.
    """
    part, folds = problem.between(days), fold_of_day(len(problem.counts))[days]
    training = [part.without_days(folds == fold) for fold in range(FOLDS)]

    def fold_error(fold: int, penalty: float) -> float:
        x = solve(training[fold], penalty)
        predicted = x if score_on == "estimate" else part.matrix @ x
        return float(np.mean((part.counts - predicted)[folds == fold] ** 2))

    return lambda penalty: sum(fold_error(fold, penalty) for fold in range(FOLDS)) / FOLDS


def coarse_to_fine(error_at: Callable[[int], float]) -> int:
    """The best position on the grid: try every seventh, then look 4, 2 and 1 to either side of the best."""
    error = cache(error_at)
    best = min(range(0, GRID_SIZE, COARSE_STRIDE), key=error)
    for stride in (4, 2, 1):
        best = min((p for p in (best, best - stride, best + stride) if 0 <= p < GRID_SIZE), key=error)
    return best
