"""Bayesian melding by tempering: standard normal draws are moved to the posterior in small steps."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

MOVES_PER_ROUND = 10
TARGET_ACCEPTANCE = 0.25

LogLikelihood = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Melded:
    """Equally weighted runs, one a row. They are the posterior only if ``temperature`` is 1."""

    normals: np.ndarray
    temperature: float
    rounds: int
    acceptance_rate: float


def meld(
    log_likelihood: LogLikelihood, prior: np.ndarray, max_rounds: int, rng: np.random.Generator
) -> Melded:
    """Temper ``prior``, independent standard normals, towards a likelihood that is -inf where ruled out."""
    normals, scores = prior, log_likelihood(prior)
    runs, dimensions = prior.shape
    temperature, rounds, acceptance, step_size = 0.0, 0, 0.0, 1.19 / np.sqrt(dimensions)
    # No more admissible runs than dimensions could not span the space.
    while temperature < 1 and rounds < max_rounds and np.isfinite(scores).sum() > dimensions:
        admissible = np.flatnonzero(np.isfinite(scores))
        rise = largest_rise(scores[admissible], 1 - temperature)
        temperature = 1.0 if rise == 1 - temperature else temperature + rise
        kept = rng.choice(admissible, runs, p=_weights(scores[admissible], rise))
        normals, scores = normals[kept], scores[kept]

        spread = np.linalg.cholesky(np.cov(normals.T) + 1e-12 * np.eye(dimensions))
        for _ in range(MOVES_PER_ROUND):
            proposed = normals + step_size * rng.standard_normal(normals.shape) @ spread.T
            proposed_scores = log_likelihood(proposed)
            gain = temperature * (proposed_scores - scores) - 0.5 * (proposed**2 - normals**2).sum(axis=1)
            accepted = gain > -rng.standard_exponential(runs)
            normals[accepted], scores[accepted] = proposed[accepted], proposed_scores[accepted]
            acceptance = float(accepted.mean())
            step_size *= np.exp(acceptance - TARGET_ACCEPTANCE)
        rounds += 1
    return Melded(normals, temperature, rounds, acceptance)


def largest_rise(scores: np.ndarray, limit: float) -> float:
    """The largest rise in temperature, up to ``limit``, that keeps half the effective sample size."""

    def surplus(rise: float) -> float:
        return float(1 / np.sum(_weights(scores, rise) ** 2) - len(scores) / 2)

    return limit if surplus(limit) >= 0 else float(optimize.brentq(surplus, 0, limit))


def _weights(scores: np.ndarray, rise: float) -> np.ndarray:
    weights = np.exp(rise * (scores - scores.max()))
    return weights / weights.sum()
