"""The true epidemic of a region: a discrete SIR model with a smooth random contact rate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import ndimage, special

from models_py.seeds import generator

DATES = pd.date_range("2020-03-01", "2021-11-30")
DAYS = np.arange(len(DATES))
INFECTIOUS_DAYS = 8.5
IFR_RANGE = (0.006, 0.012)
EVER_INFECTED_RANGE = (0.15, 0.35)

# Ranges of each wave's peak day, width in days, and height as a multiple of the level between waves.
_WAVES = (
    ((30, 50), (16, 24), (3, 7)),  # spring 2020
    ((260, 305), (28, 38), (7, 12)),  # winter
    ((520, 560), (24, 34), (4, 9)),  # late summer 2021
)
_EARLY_GROWTH_PER_DAY = 0.2
_ONSET_DAY = 22


@dataclass(frozen=True)
class Epidemic:
    """One region's true course, in people.

    Attributes
    ----------
    seed_infections
        Those infected before the first day, all of them still infectious (I_0).
    infections
        New infections on each of ``DATES`` (nu).
    infectious
        Those infectious at the end of each day (I).
    """

    name: str
    population: int
    ifr: float
    seed_infections: float
    infections: np.ndarray
    infectious: np.ndarray

    @property
    def cumulative_infections(self) -> np.ndarray:
        """Those ever infected by the end of each day, the seed included (I + R)."""
        return self.seed_infections + np.cumsum(self.infections)

    @property
    def reproduction_number(self) -> np.ndarray:
        """The contact rate over the recovery rate, from ``nu_t = beta_t I_(t-1) S_(t-1) / N``."""
        infectious = np.r_[self.seed_infections, self.infectious[:-1]]
        susceptible_share = 1 - (self.cumulative_infections - self.infections) / self.population
        return INFECTIOUS_DAYS * self.infections / (infectious * susceptible_share)


def simulate_epidemic(name: str, population: int, seed: int) -> Epidemic:
    """Draw one region's epidemic.

    The curve of infections is drawn, and the contact rate is the one that produces it. Drawn the other
    way round, some epidemics would die out and others would infect nearly everyone.
    """
    rng = generator(seed, "simulation", name, "epidemic")
    ifr, ever_infected_share = rng.uniform(*IFR_RANGE), rng.uniform(*EVER_INFECTED_RANGE)
    curve = _waves(rng)
    # This seed lies on the early exponential, so that the contact rate starts without a jump.
    seed_size = curve[0] / (np.expm1(_EARLY_GROWTH_PER_DAY) + 1 / INFECTIOUS_DAYS)
    scale = ever_infected_share * population / (seed_size + curve.sum())
    seed_infections, infections = scale * seed_size, scale * curve
    still_infectious = (1 - 1 / INFECTIOUS_DAYS) ** np.arange(len(DATES) + 1)
    infectious = np.convolve(np.r_[seed_infections, infections], still_infectious)[1 : len(DATES) + 1]
    return Epidemic(name, population, ifr, seed_infections, infections, infectious)


def combine(name: str, parts: Sequence[Epidemic]) -> Epidemic:
    """Add regions up. The IFR of the whole is weighted by their final numbers of infections."""
    weights = [part.cumulative_infections[-1] for part in parts]
    return Epidemic(
        name=name,
        population=sum(part.population for part in parts),
        ifr=float(np.average([part.ifr for part in parts], weights=weights)),
        seed_infections=sum(part.seed_infections for part in parts),
        infections=np.sum([part.infections for part in parts], axis=0),
        infectious=np.sum([part.infectious for part in parts], axis=0),
    )


def smooth_noise(rng: np.random.Generator, scale_days: float) -> np.ndarray:
    """Return one value a day, with mean 0 and sd 1, that changes over about ``scale_days``."""
    noise = ndimage.gaussian_filter1d(rng.normal(size=len(DATES)), scale_days)
    return (noise - noise.mean()) / noise.std()


def _waves(rng: np.random.Generator) -> np.ndarray:
    """Return daily infections up to a factor: exponential growth, then waves on a level above zero."""
    level = np.ones(len(DATES))
    for ranges in _WAVES:
        peak_day, width_days, height = (rng.uniform(*limits) for limits in ranges)
        level += height * np.exp(-0.5 * ((DAYS - peak_day) / width_days) ** 2)
    onset = special.expit(_EARLY_GROWTH_PER_DAY * (DAYS - _ONSET_DAY))
    return onset * level * np.exp(0.15 * smooth_noise(rng, scale_days=10))
