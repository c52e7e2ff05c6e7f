"""Sample one region's posterior, trying harder until the chains converge."""

import time
from dataclasses import dataclass

import numpy as np

from models_py.sir.centring import find_centre
from models_py.sir.convergence import Convergence, check_convergence
from models_py.sir.coordinates import Density, epidemics_of
from models_py.sir.data import Priors, SirData
from models_py.sir.kernel import kernel_density
from models_py.sir.sampler import CHAINS, Effort, run_nuts
from models_py.sir.settings import SirSettings
from models_py.sir.whitening import Whitening, whitening_around

TUNING_DRAWS = 300
FIRST_TARGET_ACCEPT = 0.85
MAX_TARGET_ACCEPT = 0.99
MAX_RETRY_DRAWS = 8000


@dataclass(frozen=True)
class Attempt:
    """One run of the sampler. ``points`` has one row a draw, chain after chain."""

    whitening: Whitening
    points: np.ndarray
    convergence: Convergence


@dataclass(frozen=True)
class Posterior:
    """The best attempt, or None if the time ran out during the first."""

    best: Attempt | None
    attempts: int
    ran_out_of_time: bool = False


def sampling_density(data: SirData, priors: Priors, settings: SirSettings) -> Density:
    if settings.gradient == "pymc":
        from models_py.sir.model import pymc_density  # importing PyMC takes seconds

        return pymc_density(data, priors)
    return kernel_density(data, priors)


def harder(effort: Effort, convergence: Convergence) -> Effort:
    """Answer divergences with shorter steps, and poor mixing with those and more draws."""
    rejection = (1 - effort.target_accept) * (0.35 if convergence.has_diverged else 0.7)
    more_draws = max(effort.draws, min(2 * effort.draws, MAX_RETRY_DRAWS))
    draws = effort.draws if convergence.has_mixed else more_draws
    return Effort(effort.tune + 100, draws, min(1 - rejection, MAX_TARGET_ACCEPT))


def attempt(
    density: Density,
    data: SirData,
    whitening: Whitening,
    effort: Effort,
    rng: np.random.Generator,
    seconds: float,
) -> Attempt:
    size = len(whitening.centre)
    chains = run_nuts(whitening.whiten(density), np.zeros(size), effort, rng, seconds)
    points = whitening.points(chains.draws.reshape(-1, size))
    return Attempt(
        whitening, points, check_convergence(epidemics_of(points, data), CHAINS, chains.divergences)
    )


def recentred(centring: Density, best: Attempt) -> Whitening:
    """Whiten around an attempt's draws, unless their mean is no possible epidemic."""
    if not np.isfinite(centring(best.points.mean(axis=0))[0]):
        return best.whitening
    return whitening_around(centring, best.points)


def sample_posterior(
    data: SirData, priors: Priors, settings: SirSettings, rng: np.random.Generator
) -> Posterior:
    """Sample until an attempt converges. Only a budget that runs out lets the clock affect the result."""
    density = sampling_density(data, priors, settings)
    centring = kernel_density(data, priors, for_centring=True)
    whitening = whitening_around(centring, find_centre(centring, data, priors)[None])
    whitening.whiten(density)(np.zeros_like(whitening.centre))  # compile before the clock starts
    deadline = time.monotonic() + settings.time_budget_seconds

    effort = Effort(TUNING_DRAWS, settings.draws, FIRST_TARGET_ACCEPT)
    best = None
    for number in range(1, settings.max_attempts + 1):
        try:
            latest = attempt(density, data, whitening, effort, rng, max(deadline - time.monotonic(), 1e-3))
        except TimeoutError:
            return Posterior(best, number, ran_out_of_time=True)
        if best is None or latest.convergence.shortfall < best.convergence.shortfall:
            best = latest
        if best.convergence.is_ok or number == settings.max_attempts:
            break
        # Re-centring usually helps. When it has not, go back to the coordinates that did best.
        whitening = recentred(centring, best) if best is latest else best.whitening
        effort = harder(effort, latest.convergence)
    return Posterior(best, number)
