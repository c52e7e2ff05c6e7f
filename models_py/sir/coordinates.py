"""The fast coordinates, and the epidemic that a point in them stands for.

A point is ``[w_1 .. w_T, x0, scalars]``. w_t is about ln(I_t / I_(t-1)), x0 is ln(IFR gamma I_0), and each
scalar of ``BOUNDS`` is the logit of its place in its range. Sigma comes last.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import signal, special

from models_py.sir.data import BOUNDS, SirData

# K: how sharply softplus bends growth away from the fastest possible decline, at which beta is 0.
SHARPNESS = 100.0
# The same for the bend that keeps beta_1 under 1. Fast starts press on that bound, and a wall there would
# end most trajectories of the sampler in a divergence.
CAP_SHARPNESS = 30.0
LOWER, UPPER = np.array(list(BOUNDS.values())).T.copy()
INFECTIOUS_DAYS, ETA, SIGMA = -5, -2, -1

# A point's log density and its gradient.
Density = Callable[[np.ndarray], tuple[float, np.ndarray]]


def scalars_of(points: np.ndarray) -> dict[str, np.ndarray]:
    values = LOWER + (UPPER - LOWER) * special.expit(points[..., -len(BOUNDS) :])
    return dict(zip(BOUNDS, np.moveaxis(values, -1, 0), strict=True))


def logits_of(**scalars: float) -> np.ndarray:
    return special.logit((np.array([scalars[name] for name in BOUNDS]) - LOWER) / (UPPER - LOWER))


@dataclass(frozen=True)
class Epidemics:
    """Draws of an epidemic, in people: one row a draw and, for series, one column for each day 1..T."""

    parameters: dict[str, np.ndarray]
    infections: np.ndarray
    cumulative_infections: np.ndarray
    infectious: np.ndarray
    reproduction_number: np.ndarray

    @property
    def series(self) -> tuple[np.ndarray, ...]:
        return self.infections, self.cumulative_infections, self.infectious, self.reproduction_number

    def take(self, rows: np.ndarray) -> "Epidemics":
        parameters = {name: values[rows] for name, values in self.parameters.items()}
        return Epidemics(parameters, *(values[rows] for values in self.series))


def epidemics_of(points: np.ndarray, data: SirData) -> Epidemics:
    """Derive each point's epidemic. ``points`` has one row a draw."""
    scalars = scalars_of(points)
    recovery_rate = 1 / scalars["infectious_days"][:, None]
    log_stay = np.log1p(-recovery_rate)
    first_infectious = np.exp(points[:, [data.days]]) / (scalars["ifr"][:, None] * recovery_rate)
    seed = first_infectious / scalars["seed_infectious_share"][:, None]

    growth = points[:, : data.days].copy()
    cap = np.log(2 - recovery_rate - seed / data.population)
    growth[:, :1] = cap - np.logaddexp(0, CAP_SHARPNESS * (cap - growth[:, :1])) / CAP_SHARPNESS
    excess = np.logaddexp(0, SHARPNESS * (growth - log_stay)) / SHARPNESS
    infectious = first_infectious * np.exp(np.cumsum(log_stay + excess, axis=1))
    per_infectious = (1 - recovery_rate) * np.expm1(excess)
    infections = per_infectious * np.hstack([first_infectious, infectious[:, :-1]])
    cumulative = seed + np.cumsum(infections, axis=1)
    contact_rate = per_infectious / (1 - (cumulative - infections) / data.population)
    parameters = {**scalars, "seed_infections": seed[:, 0]}
    if not len(data.periods):  # without cases, these two only repeat their priors
        del parameters["phi"], parameters["eta"]
    return Epidemics(parameters, infections, cumulative, infectious, contact_rate / recovery_rate)


def expected_deaths(
    infections: np.ndarray, parameters: dict[str, np.ndarray], delay_pmf: np.ndarray
) -> np.ndarray:
    """Expected deaths a day. As in the paper, the whole seed stands in for each day before day 1."""
    lagged = signal.lfilter(delay_pmf, 1, infections, axis=1)
    from_seed = 1 - signal.lfilter(delay_pmf, 1, np.ones(lagged.shape[1]))
    seed, ifr = parameters["seed_infections"], parameters["ifr"]
    return ifr[:, None] * (lagged + np.outer(seed, np.maximum(from_seed, 0)))
