"""Choose the trend filter's penalty by three-fold cross-validation (Lobay et al. 2024)."""

from collections.abc import Callable, Iterable

import numpy as np

from models_py.deconvolution.banded import ORDER
from models_py.deconvolution.interior_point import TOLERANCE
from models_py.deconvolution.settings import Score
from models_py.deconvolution.trend_filter import Problem, Solver

# Takes a penalty and an error to beat.
HeldOutError = Callable[[float, float], float]

FOLDS = 3
GRID_SIZE = 50
GRID_DECADES = 8
COARSE_STRIDE = 7
# The score on reports is mostly the held-out days' own noise, and flat around its minimum, so a rougher
# search and rougher fits do as well.
FINE_STRIDES = {"estimate": (4, 2, 1), "reports": (3,)}
TOLERANCES = {"estimate": TOLERANCE, "reports": 1e-3}
# Holidays and backlogs move reports for days on end, so neighbouring days predict each other's errors and the
# score on reports can favour a curve that rings. A penalty of (days / 2 pi)^4 mean counts flattens cycles of
# that many days or fewer, which delays of a fortnight all but erase from the reports anyway.
SHORTEST_CYCLE_DAYS = 28
# A series is active from the first to the last day above this share of its peak, and for a margin around.
ACTIVE_SHARE = 1e-3
ACTIVE_MARGIN_DAYS = 60


def choose_penalty(problem: Problem, score_on: Score, solve: Solver) -> float:
    """Search the grid from coarse to fine, scoring only the days on which the series is active."""
    error = held_out_error(problem, score_on, solve, active_days(problem.counts))
    grid = penalty_grid(problem)
    if score_on == "reports":
        least = (SHORTEST_CYCLE_DAYS / (2 * np.pi)) ** ORDER * problem.scale
        grid = np.append(grid[grid > least], least)
    return coarse_to_fine(grid, error, FINE_STRIDES[score_on])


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
) -> HeldOutError:
    """The mean squared error on held-out days, averaged over the folds, as a function of the penalty.

    The function gives infinity, without fitting the remaining folds, once it passes the error to beat.

    Parameters
    ----------
    score_on
        Compare the counts with x itself (``estimate``, as the paper does) or with Cx (``reports``).
    days
        Fit and score only these. Each keeps the fold that it has in the whole series.
    """
    part, folds = problem.between(days), fold_of_day(len(problem.counts))[days]
    training = [part.without_days(folds == fold) for fold in range(FOLDS)]

    def error(penalty: float, to_beat: float) -> float:
        total = 0.0
        for fold in range(FOLDS):
            x = solve(training[fold], penalty, TOLERANCES[score_on])
            predicted = x if score_on == "estimate" else part.matrix @ x
            total += float(np.mean((part.weights * (part.counts - predicted))[folds == fold] ** 2)) / FOLDS
            if total > to_beat:
                return np.inf
        return total

    return error


def coarse_to_fine(grid: np.ndarray, error: HeldOutError, strides: Iterable[int] = (4, 2, 1)) -> float:
    """The best penalty: try every seventh, then look each stride to either side of the best so far."""
    errors: dict[int, float] = {}

    def best_after(positions: Iterable[int]) -> int:
        for position in positions:
            if 0 <= position < len(grid) and position not in errors:
                errors[position] = error(grid[position], min(errors.values(), default=np.inf))
        return min(errors, key=errors.__getitem__)

    # Large penalties usually fit far worse, so trying them last lets one fold rule them out.
    best = best_after(range(len(grid) - 1, -1, -COARSE_STRIDE))
    for stride in strides:
        best = best_after([best - stride, best + stride])
    return float(grid[best])
