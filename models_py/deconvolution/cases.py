"""Move reported cases back to their dates of specimen, onset and infection (Lobay et al. 2024)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.deconvolution.cross_validation import Score, choose_penalty
from models_py.deconvolution.delay_matrix import DelayMatrix
from models_py.deconvolution.incubation import incubation_pmf, infection_to_specimen_pmf
from models_py.deconvolution.trend_filter import Problem, Solver, SolverName

MIN_DAYS = 30
FIRST_REPORT_LAG = 0
# A specimen can be taken before symptoms start.
FIRST_ONSET_LAG = -3
# A series with fewer cases than this in all is taken as zero.
NEGLIGIBLE_CASES = 1e-6


@dataclass(frozen=True)
class Deconvolved:
    """Daily cases that were eventually reported, on the days of the input.

    ``by_variant`` dates them by infection; its row sums are the paper's deconvolved cases, u. ``fallbacks``
    counts those of the ``solves`` that the fast solver handed to CVXPY.
    """

    by_specimen: np.ndarray
    by_onset: np.ndarray | None
    by_variant: pd.DataFrame
    solves: int
    fallbacks: int


def deconvolve_cases(
    cases: np.ndarray,
    report_pmf: np.ndarray,
    onset_pmf: np.ndarray,
    shares: pd.DataFrame,
    incubation: pd.DataFrame,
    *,
    conserve_cases: bool,
    score_on: Score,
    with_onset: bool,
    solver: SolverName = "banded",
) -> Deconvolved:
    """Deconvolve from report to specimen date, then each variant's part from specimen to infection date.

    Parameters
    ----------
    cases
        Cases by report date, oldest first, unsmoothed and with negative days kept.
    report_pmf, onset_pmf
        One row a day: the delay from specimen to report (from lag 0), and from onset to specimen (from -3).
    shares
        One row a day and one column a variant.
    incubation
        ``variant``, ``gamma_shape`` and ``gamma_scale``.
    conserve_cases
        See :meth:`DelayMatrix.from_pmf`.
    score_on
        What cross-validation compares with held-out counts: the ``estimate`` or the ``reports`` it implies.
    with_onset
        Also date cases by symptom onset, for the ablation.

    Raises
    ------
    ValueError
        If the inputs are too short, incomplete or misaligned, or neither solver converges.
    """
    cases = np.asarray(cases, dtype=float)
    _check_days(cases, {"report delays": report_pmf, "onset delays": onset_pmf, "shares": shares.to_numpy()})
    periods = _incubation_pmfs(incubation, list(shares.columns))
    solve = Solver(solver)

    def deconvolve(counts: np.ndarray, pmf: np.ndarray, first_lag: int) -> np.ndarray:
        if np.abs(counts).sum() < NEGLIGIBLE_CASES:
            return np.zeros(len(counts))
        problem = Problem(counts, DelayMatrix.from_pmf(pmf, first_lag, conserve_cases=conserve_cases))
        return solve(problem, choose_penalty(problem, score_on, solve))

    by_specimen = deconvolve(cases, report_pmf, FIRST_REPORT_LAG)
    parts = {variant: by_specimen * shares[variant].to_numpy(float) for variant in shares.columns}
    by_variant = {
        variant: deconvolve(part, infection_to_specimen_pmf(periods[variant], onset_pmf), FIRST_ONSET_LAG)
        for variant, part in parts.items()
    }
    by_onset = None
    if with_onset:
        by_onset = np.sum([deconvolve(part, onset_pmf, FIRST_ONSET_LAG) for part in parts.values()], axis=0)
    return Deconvolved(
        by_specimen, by_onset, pd.DataFrame(by_variant, index=shares.index), solve.solves, solve.fallbacks
    )


def _check_days(cases: np.ndarray, others: dict[str, np.ndarray]) -> None:
    if len(cases) < MIN_DAYS:
        raise ValueError(f"Deconvolution needs at least {MIN_DAYS} days of cases, and has {len(cases)}.")
    for name, values in {"cases": cases, **others}.items():
        if len(values) != len(cases):
            raise ValueError(f"The {name} cover {len(values)} days and the cases {len(cases)}; align them.")
        if not np.isfinite(values).all():
            raise ValueError(f"The {name} have missing or infinite values; give a number for every day.")


def _incubation_pmfs(incubation: pd.DataFrame, variants: list[str]) -> dict[str, np.ndarray]:
    pmfs = {row.variant: incubation_pmf(row.gamma_shape, row.gamma_scale) for row in incubation.itertuples()}
    if missing := [variant for variant in variants if variant not in pmfs]:
        raise ValueError(f"No incubation period for {', '.join(missing)}; give one for every variant.")
    return pmfs
