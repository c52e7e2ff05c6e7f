"""How fast and how exact is the deconvolution's solver, and what do the search's shortcuts cost?

Run with ``OPENBLAS_NUM_THREADS=1 python -m benchmarks.solver``. The cases are simulated. Times are
CPU-seconds, after compiling and importing.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy import special, stats

from models_py.deconvolution.cases import deconvolve_cases
from models_py.deconvolution.cross_validation import Score, choose_penalty, held_out_error, penalty_grid
from models_py.deconvolution.delay_matrix import DelayMatrix
from models_py.deconvolution.trend_filter import Problem, Solver, solve_banded, solve_cvxpy
from models_py.deconvolution.variants import VARIANTS

T = TypeVar("T")
DAYS = 1096
# Day of the peak, width in days, and cases a day at the peak.
WAVES = (
    (130, 40, 1000),
    (280, 35, 9000),
    (400, 25, 1800),
    (560, 30, 6000),
    (680, 18, 22000),
    (880, 70, 3000),
)
WEEKDAY_EFFECT = (1.2, 1.2, 1.1, 1.1, 1.0, 0.8, 0.6)
# The day on which each variant is most favoured, and its log odds then.
VARIANT_PEAKS = ((0, 22), (410, 1), (400, -3), (440, -1), (330, -2), (410, -2), (580, 6), (1096, 60))


@dataclass(frozen=True)
class Region:
    cases: np.ndarray
    report_pmf: np.ndarray
    onset_pmf: np.ndarray
    shares: pd.DataFrame

    def problem(self, *, conserve_cases: bool) -> Problem:
        return Problem(self.cases, DelayMatrix.from_pmf(self.report_pmf, 0, conserve_cases=conserve_cases))


def simulate_region(seed: int = 0) -> Region:
    """Three years of noisy reports in a large state, with shortening delays and eight variants."""
    day = np.arange(DAYS)[:, None]
    by_specimen = 200 + sum(peak * np.exp(-(((day - at) / width) ** 2) / 2) for at, width, peak in WAVES)
    report_pmf = _gamma_pmf(1.3, np.linspace(9, 5, DAYS), lags=61)
    expected = DelayMatrix.from_pmf(report_pmf, 0, conserve_cases=True).to_sparse() @ np.ravel(by_specimen)
    rng = np.random.default_rng(seed)
    cases = rng.poisson(expected * np.resize(WEEKDAY_EFFECT, DAYS) * rng.gamma(25, 1 / 25, DAYS))
    at, height = np.transpose(VARIANT_PEAKS)
    shares = pd.DataFrame(special.softmax(height - ((day - at) / 70) ** 2, axis=1), columns=list(VARIANTS))
    return Region(
        cases.astype(float), report_pmf, _gamma_pmf(3, np.linspace(2.2, 1.7, DAYS), lags=25), shares
    )


def compare_solvers(region: Region) -> pd.DataFrame:
    """Both solvers' times and the relative gap in their objectives, across the grid and both matrix forms."""
    rows = []
    for conserve_cases in (False, True):
        warm = region.problem(conserve_cases=conserve_cases)
        solve_banded(warm, warm.scale)
        solve_cvxpy(warm, warm.scale)
        for penalty in penalty_grid(warm)[::7]:
            # A new problem each time, so that the fast solver's time includes forming C'C.
            problem = region.problem(conserve_cases=conserve_cases)
            fast, banded_seconds = _timed(solve_banded, problem, penalty)
            reference, cvxpy_seconds = _timed(solve_cvxpy, problem, penalty)
            reached = np.inf if fast is None else problem.objective(fast, penalty)
            gap = reached / problem.objective(reference, penalty) - 1
            rows.append((conserve_cases, penalty, banded_seconds, cvxpy_seconds, gap))
    columns = ["conserve_cases", "penalty", "banded_seconds", "cvxpy_seconds", "objective_gap"]
    return pd.DataFrame(rows, columns=columns)


def search_excess(problem: Problem, score_on: Score) -> float:
    """By what share the chosen penalty's held-out error exceeds the best on the whole grid and period."""
    error = held_out_error(problem, score_on, Solver())
    best = min(error(penalty, np.inf) for penalty in penalty_grid(problem))
    return error(choose_penalty(problem, score_on, Solver()), np.inf) / best - 1


def time_region(region: Region) -> dict[str, float]:
    """Every deconvolution of one region, with cross-validation and the ablation."""
    with (files("dbt_project") / "seeds" / "incubation_periods.csv").open() as seed:
        incubation = pd.read_csv(seed)
    inputs = (region.cases, region.report_pmf, region.onset_pmf, region.shares, incubation)
    done, seconds = _timed(
        deconvolve_cases, *inputs, conserve_cases=True, score_on="estimate", with_onset=True
    )
    return {"seconds": seconds, "solves": done.solves, "fallbacks": done.fallbacks}


def _gamma_pmf(shape: float, scales: np.ndarray, lags: int) -> np.ndarray:
    pmf = np.diff(stats.gamma.cdf(np.arange(lags + 1), shape, scale=scales[:, None]))
    return pmf / pmf.sum(axis=1, keepdims=True)


def _timed(function: Callable[..., T], *arguments: Any, **keywords: Any) -> tuple[T, float]:
    start = time.process_time()
    return function(*arguments, **keywords), time.process_time() - start


def main() -> None:
    region = simulate_region()
    solves = compare_solvers(region)
    print(solves.to_string(index=False, float_format="{:.3g}".format))
    print(f"Speed-up: {solves['cvxpy_seconds'].sum() / solves['banded_seconds'].sum():.0f} times")
    print(f"Largest gap in the objective: {solves['objective_gap'].abs().max():.1e}")
    excess = search_excess(region.problem(conserve_cases=True), "estimate")
    print(f"Held-out error above the whole grid's best: {excess:.2%}")
    print("One region: {seconds:.1f} s, {solves} solves, {fallbacks} fallbacks".format(**time_region(region)))


if __name__ == "__main__":
    main()
