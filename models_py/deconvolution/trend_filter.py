"""Deconvolution with a trend-filter penalty (Lobay et al. 2024), at a given penalty."""

import warnings
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from models_py.deconvolution import banded, interior_point
from models_py.deconvolution.banded import ORDER
from models_py.deconvolution.delay_matrix import DelayMatrix
from models_py.deconvolution.interior_point import TOLERANCE
from models_py.deconvolution.settings import SolverName

RIDGE = 0.0005


@dataclass(frozen=True)
class Problem:
    """Minimise ``|y - Cx|^2 / 2 + penalty * |D^4 x|_1 + RIDGE * |x|^2`` over ``x >= 0``.

    y is ``counts``, C is ``delays``, and the penalty is the paper's lambda. x is piecewise cubic.

    ``noise`` is each day's standard deviation, up to a factor. It divides that day's entry in all three
    terms. The paper's is 1 throughout.
    """

    counts: np.ndarray
    delays: DelayMatrix
    noise: np.ndarray | float = 1.0

    def between(self, days: slice) -> "Problem":
        return Problem(self.counts[days], self.delays.between(days), 1 / self.weights[days])

    def without_days(self, is_held_out: np.ndarray) -> "Problem":
        """Leave days out of the fit. x keeps its length."""
        return Problem(self.counts * ~is_held_out, self.delays.without_rows(is_held_out), self.noise)

    def objective(self, x: np.ndarray, penalty: float) -> float:
        misfit, size = self.weights * (self.counts - self.matrix @ x), self.weights * x
        roughness = self.knot_weights @ np.abs(np.diff(x, ORDER))
        return float(misfit @ misfit / 2 + penalty * roughness + RIDGE * size @ size)

    @cached_property
    def weights(self) -> np.ndarray:
        """W, which is 1 over the noise."""
        return np.ones(len(self.counts)) / self.noise

    @property
    def knot_weights(self) -> np.ndarray:
        """The weight of each fourth difference's middle day."""
        return self.weights[ORDER // 2 : -ORDER // 2]

    @cached_property
    def matrix(self) -> sparse.csr_array:
        return self.delays.to_sparse()

    @cached_property
    def scale(self) -> float:
        """The solvers' unit. Dividing counts and penalty by it divides x by it."""
        return float(np.abs(self.counts).mean())

    @cached_property
    def linear(self) -> np.ndarray:
        """C'W^2 y."""
        return (self.weights**2 * self.counts) @ self.matrix

    @cached_property
    def quadratic(self) -> np.ndarray:
        """C'W^2 C with the ridge, by rows from the diagonal to the last band that is not all zero."""
        band = np.zeros(self.delays.band.shape)
        band[:, 0] = 2 * RIDGE * self.weights**2
        banded.gram(
            np.ascontiguousarray(self.weights[:, None] * self.delays.band), self.delays.first_lag, band
        )
        return np.ascontiguousarray(band[:, : np.flatnonzero(band.any(axis=0))[-1] + 1])

    @cached_property
    def max_penalty(self) -> float:
        """The paper's lambda_max: the largest entry of the least-squares solution b of ``D^4' b = C'y``.

        D^4' reaches everything orthogonal to the cubics, and four running sums invert it there. That avoids
        the normal equations, whose condition number passes 1e20 on three years of days.
        """
        days = np.arange(len(self.counts))
        b = self.linear - np.polynomial.Legendre.fit(days, self.linear, ORDER - 1)(days)
        for _ in range(ORDER):
            b = np.cumsum(b)[:-1]
        return float(np.abs(b / self.knot_weights).max())


def solve_banded(problem: Problem, penalty: float, tolerance: float = TOLERANCE) -> np.ndarray | None:
    """The fast solver. None means that it failed."""
    counts, scale = problem.weights * problem.counts, problem.scale
    constant = counts @ counts / (2 * scale**2)
    penalties = penalty / scale * problem.knot_weights
    x = interior_point.minimise(problem.quadratic, problem.linear / scale, constant, penalties, tolerance)
    return None if x is None else x * scale


def solve_cvxpy(problem: Problem, penalty: float) -> np.ndarray:
    """The reference solver."""
    import cvxpy as cp  # Slow to import, and seldom needed.

    counts, penalty = problem.counts / problem.scale, penalty / problem.scale
    x = cp.Variable(len(counts), nonneg=True)
    # Fourth differences are tiny and their penalty huge. Taking one difference at a time, each with a fourth
    # root of the penalty, states the same problem in numbers that Clarabel can resolve.
    difference, constraints = x, []
    for _ in range(ORDER):
        previous, difference = difference, cp.Variable(difference.size - 1)
        constraints.append(difference == penalty ** (1 / ORDER) * cp.diff(previous))
    objective = (
        cp.sum_squares(cp.multiply(problem.weights, counts - problem.matrix @ x)) / 2
        + problem.knot_weights @ cp.abs(difference)
        + RIDGE * cp.sum_squares(cp.multiply(problem.weights, x))
    )
    stated = cp.Problem(cp.Minimize(objective), constraints)
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            stated.solve(solver=cp.CLARABEL)
    except cp.SolverError as error:
        raise ValueError(f"The deconvolution did not converge: {error}") from error
    if stated.status != cp.OPTIMAL or x.value is None:
        raise ValueError(f"The deconvolution did not converge: Clarabel ended as {stated.status}.")
    return np.maximum(x.value, 0.0) * problem.scale


@dataclass
class Solver:
    """Solves problems, turning to CVXPY when the fast solver fails, and counts both."""

    name: SolverName = "banded"
    solves: int = 0
    fallbacks: int = 0

    def __call__(self, problem: Problem, penalty: float, tolerance: float = TOLERANCE) -> np.ndarray:
        if not (problem.linear > 0).any():
            # No x lowers the misfit, so zero is the exact minimum.
            return np.zeros(len(problem.counts))
        self.solves += 1
        if self.name == "banded":
            if (x := solve_banded(problem, penalty, tolerance)) is not None:
                return x
            self.fallbacks += 1
        return solve_cvxpy(problem, penalty)
