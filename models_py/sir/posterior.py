"""Sample one region's posterior, trying harder until the chains converge."""

import time
from dataclasses import dataclass

import numpy as np

from models_py.sir.centring import find_centre
from models_py.sir.convergence import Convergence, check_convergence
from models_py.sir.coordinates import Density, Epidemics, epidemics_of
from models_py.sir.data import Priors, SirData
from models_py.sir.kernel import kernel_density
from models_py.sir.sampler import Effort, run_nuts
from models_py.sir.settings import CHAINS, SirSettings
from models_py.sir.whitening import Whitening, whitening_around

TUNING_DRAWS = 70
FIRST_TARGET_ACCEPT = 0.9
MAX_TARGET_ACCEPT = 0.99
# 31 steps cross a well-whitened posterior, and longer trajectories only cost more.
FIRST_DEPTH, FULL_DEPTH = 5, 10
MAX_RETRY_DRAWS = 8000
# Regions with surveys set every other region's priors, so their Monte Carlo error reaches all estimates.
SURVEY_DRAWS_FACTOR = 3
# Chains that do worse were probably stuck somewhere, and would spoil any draws that joined them.
MIN_ESS_TO_EXTEND = 100
MAX_DIVERGENT_SHARE_TO_EXTEND = 0.02
# Each further attempt takes about four times as long as the last.
MAX_STUCK_ATTEMPTS = 2


@dataclass(frozen=True)
class Attempt:
    """The chains after a run of the sampler. ``points`` has one row a draw, chain after chain."""

    whitening: Whitening
    points: np.ndarray
    epidemics: Epidemics
    convergence: Convergence

    @property
    def is_worth_extending(self) -> bool:
        convergence = self.convergence
        divergent_share = convergence.divergences / convergence.draws
        return convergence.min_ess >= MIN_ESS_TO_EXTEND and divergent_share <= MAX_DIVERGENT_SHARE_TO_EXTEND


@dataclass(frozen=True)
class Posterior:
    """The best attempt, or None if the time ran out during the first."""

    best: Attempt | None
    attempts: int
    ran_out_of_time: bool = False


def sampling_density(data: SirData, priors: Priors, settings: SirSettings) -> Density:
    if settings.gradient == "pymc":
        from models_py.sir.literal import literal_density  # importing PyMC takes seconds

        return literal_density(data, priors)
    return kernel_density(data, priors)


def harder(effort: Effort, latest: Attempt, best: Attempt, first_draws: int) -> Effort:
    """Draw more. Chains that crawl or diverge also get shorter steps and longer trajectories."""
    if best.is_worth_extending:
        # Aim past the limits, since falling just short costs another warm-up, and further after a setback.
        margin = 1.4 if best is latest else 2.5
        draws = round(len(best.points) / CHAINS * (margin * best.convergence.shortfall - 1))
    else:
        draws = max(effort.draws, first_draws) * (1 if best.convergence.has_mixed else 2)
    is_crawling = latest.convergence.min_ess < latest.convergence.draws / 4 or latest.convergence.has_diverged
    rejection = (1 - effort.target_accept) * (0.5 if is_crawling else 0.9)
    return Effort(
        tune=effort.tune + 30,
        draws=min(draws, max(first_draws, MAX_RETRY_DRAWS)),
        target_accept=min(1 - rejection, MAX_TARGET_ACCEPT),
        max_depth=min(effort.max_depth + is_crawling, FULL_DEPTH),
    )


def attempt(
    density: Density,
    data: SirData,
    whitening: Whitening,
    effort: Effort,
    rng: np.random.Generator,
    seconds: float,
    extending: Attempt | None = None,
) -> Attempt:
    """Run the sampler, and judge its draws together with those of the chains that it is ``extending``."""
    size = len(whitening.centre)
    z, divergences = run_nuts(whitening.whiten(density), size, effort, rng, seconds)
    points = whitening.points(z)
    if extending:
        by_chain = [part.reshape(CHAINS, -1, size) for part in (extending.points, points)]
        points = np.concatenate(by_chain, axis=1).reshape(-1, size)
        divergences += extending.convergence.divergences
    epidemics = epidemics_of(points, data)
    return Attempt(whitening, points, epidemics, check_convergence(epidemics, CHAINS, divergences))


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

    first_draws = settings.draws * (SURVEY_DRAWS_FACTOR if len(data.surveys) else 1)
    effort = Effort(TUNING_DRAWS, first_draws, FIRST_TARGET_ACCEPT, FIRST_DEPTH)
    best: Attempt | None = None
    stuck = 0
    for number in range(1, settings.max_attempts + 1):
        seconds = max(deadline - time.monotonic(), 1e-3)
        extending = best if best and best.is_worth_extending else None
        try:
            latest = attempt(density, data, whitening, effort, rng, seconds, extending)
        except TimeoutError:
            return Posterior(best, number, ran_out_of_time=True)
        if best is None or latest.convergence.shortfall < best.convergence.shortfall:
            best = latest
        stuck += latest.convergence.is_stuck
        is_given_up = best.convergence.is_hopeless and stuck >= MAX_STUCK_ATTEMPTS
        if best.convergence.is_ok or is_given_up or number == settings.max_attempts:
            break
        # Re-centring usually helps. When it has not, go back to the coordinates that did best.
        whitening = recentred(centring, best) if best is latest else best.whitening
        effort = harder(effort, latest, best, first_draws)
    return Posterior(best, number)
