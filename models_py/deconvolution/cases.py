"""Move reported cases back to their dates of specimen, onset and infection (Lobay et al. 2024)."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import ndimage

from models_py.deconvolution.banded import ORDER
from models_py.deconvolution.cross_validation import choose_penalty
from models_py.deconvolution.delay_matrix import DelayMatrix
from models_py.deconvolution.incubation import incubation_pmf, infection_to_specimen_pmf
from models_py.deconvolution.settings import CaseNoise, Score, SolverName
from models_py.deconvolution.trend_filter import Problem, Solver

MIN_DAYS = 30
FIRST_REPORT_LAG = 0
# A specimen can be taken before symptoms start.
FIRST_ONSET_LAG = -3
# A series with fewer cases than this in all is taken as zero.
NEGLIGIBLE_CASES = 1e-6
# A series' level is a Gaussian mean with this standard deviation, which evens out weekly reporting. It is at
# least the given share of the series' mean, so that days without cases do not get all the weight.
LEVEL_SD_DAYS = 7
MIN_LEVEL = 0.02
# The penalty, in mean daily counts, for a series that is already smooth. It only keeps kinks from ringing.
LIGHT_PENALTY = 1.0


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
    case_noise: CaseNoise = "constant",
    first_days: Mapping[str, int] | None = None,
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
        The later stages start from a smooth curve, whose held-out days the least penalty always predicts
        best, so with ``reports`` they take `LIGHT_PENALTY` without a search.
    with_onset
        Also date cases by symptom onset, for the ablation.
    case_noise
        Whether the counts' variance is ``constant`` or, with ``poisson``, in proportion to their level.
    first_days
        The position of the first day on which a variant can infect anyone. The default is 0.

    Raises
    ------
    ValueError
        If the inputs are too short, incomplete or misaligned, or neither solver converges.
    """
    cases = np.asarray(cases, dtype=float)
    _check_days(cases, {"report delays": report_pmf, "onset delays": onset_pmf, "shares": shares.to_numpy()})
    periods = _incubation_pmfs(incubation, list(shares.columns))
    solve = Solver(solver)

    def deconvolve(counts: np.ndarray, pmf: np.ndarray, first_lag: int, *, is_smooth: bool) -> np.ndarray:
        if np.abs(counts).sum() < NEGLIGIBLE_CASES:
            return np.zeros(len(counts))
        if len(counts) <= ORDER:
            # Too few days for a trend, from a variant that has only just emerged.
            return counts
        delays = DelayMatrix.from_pmf(pmf, first_lag, conserve_cases=conserve_cases)
        problem = Problem(counts, delays, _poisson_noise(counts) if case_noise == "poisson" else 1.0)
        if is_smooth and score_on == "reports":
            return solve(problem, LIGHT_PENALTY * problem.scale)
        return solve(problem, choose_penalty(problem, score_on, solve))

    by_specimen = deconvolve(cases, report_pmf, FIRST_REPORT_LAG, is_smooth=False)

    def moved_back(variant: str, pmf: np.ndarray) -> np.ndarray:
        first = (first_days or {}).get(variant, 0)
        part = by_specimen * shares[variant].to_numpy(float)
        return np.pad(deconvolve(part[first:], pmf[first:], FIRST_ONSET_LAG, is_smooth=True), (first, 0))

    by_variant = {
        each: moved_back(each, infection_to_specimen_pmf(periods[each], onset_pmf)) for each in shares.columns
    }
    by_onset = (
        np.sum([moved_back(each, onset_pmf) for each in shares.columns], axis=0) if with_onset else None
    )
    return Deconvolved(
        by_specimen, by_onset, pd.DataFrame(by_variant, index=shares.index), solve.solves, solve.fallbacks
    )


def _poisson_noise(counts: np.ndarray) -> np.ndarray:
    """The root of the level over its mean. A downward revision is as noisy as a backlog of its size."""
    level = ndimage.gaussian_filter1d(np.abs(counts), LEVEL_SD_DAYS)
    return np.sqrt(np.maximum(level / level.mean(), MIN_LEVEL))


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
