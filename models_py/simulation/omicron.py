"""The epidemic from December 2021: two strains that compete, in daily compartments.

People have never been infected, are protected after Omicron, or are partly protected: by an infection with
an earlier strain, which Omicron escapes, or by one with Omicron that has waned. Contacts follow the season,
and fall when many have lately been infected. Every few months a subvariant spreads faster than the last.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from models_py.seeds import generator
from models_py.simulation.timeline import DAYS_BEFORE_OMICRON, smooth_noise

# Drawn once for a seed, and so shared by its regions.
_REINFECTION_RISK_RANGE = (0.35, 0.6)  # of the partly protected, relative to the never infected
_PROTECTED_DAYS_RANGE = (180, 300)
_DAYS_BETWEEN_SUBVARIANTS_RANGE = (120, 170)
# Drawn for each region.
_CONTACT_RATE_RANGE = (0.34, 0.40)  # a day
_ARRIVAL_DAY_RANGE = (0, 10)

_IMPORTED_SHARE_PER_DAY = 4e-6
_SUBVARIANT_ADVANTAGE = 0.6
_SUBVARIANT_DAYS = 20
_SEASONAL_SWING = 0.12
# Contacts halve once this share has been infected each day, on a mean that forgets over so many days.
_ALARMING_SHARE_PER_DAY = 0.0028
_MEMORY_DAYS = 45


@dataclass(frozen=True)
class Start:
    """A region on the eve of December 2021, in shares of its people and rates a day."""

    never_infected: float
    infectious: float
    contact_rate: float
    recovery_rate: float


def spread(name: str, start: Start, days: int, seed: int) -> np.ndarray:
    """Return four rows of ``days`` shares of the population.

    They are all infections, those with Omicron, those that are reinfections, and the susceptible at the
    start of the day, among whom the partly protected count by their risk.
    """
    shared, own = generator(seed, "simulation", "omicron"), generator(seed, "simulation", name, "omicron")
    reinfection_risk, waning_rate = _immunity(shared)
    arrival_day = own.uniform(*_ARRIVAL_DAY_RANGE)
    contact_rates = own.uniform(*_CONTACT_RATE_RANGE) * _transmissibility(days, arrival_day, shared, own)

    never, partly, protected = start.never_infected, 1 - start.never_infected, 0.0
    with_earlier, with_omicron, alarm = start.infectious, 0.0, 0.0
    rows = []
    for day, contact_rate in enumerate(contact_rates.tolist()):
        contacts = 1 / (1 + alarm / _ALARMING_SHARE_PER_DAY)
        force = contacts * contact_rate * with_omicron + _IMPORTED_SHARE_PER_DAY * (day >= arrival_day)
        earlier = contacts * start.contact_rate * with_earlier * never
        first, again, waned = force * never, force * reinfection_risk * partly, waning_rate * protected
        rows.append((earlier + first + again, first + again, again, never + reinfection_risk * partly))
        never -= earlier + first
        partly += earlier + waned - again
        protected += first + again - waned
        with_earlier += earlier - start.recovery_rate * with_earlier
        with_omicron += first + again - start.recovery_rate * with_omicron
        alarm += (first + again - alarm) / _MEMORY_DAYS
    return np.reshape(rows, (days, 4)).T


def waning_rate_of(seed: int) -> float:
    """The share of the protected who become partly protected each day."""
    return _immunity(generator(seed, "simulation", "omicron"))[1]


def _immunity(shared: np.random.Generator) -> tuple[float, float]:
    return shared.uniform(*_REINFECTION_RISK_RANGE), 1 / shared.uniform(*_PROTECTED_DAYS_RANGE)


def _transmissibility(
    days: int, arrival_day: float, shared: np.random.Generator, own: np.random.Generator
) -> np.ndarray:
    """The contact rate of each day as a multiple of December's, before people take care."""
    day = np.arange(days)
    takeovers = arrival_day + np.cumsum(
        shared.uniform(*_DAYS_BETWEEN_SUBVARIANTS_RANGE, size=days // 100 + 1)
    )
    steps = special.expit(4 * (day[:, None] - takeovers) / _SUBVARIANT_DAYS)
    # A subvariant's edge is its novelty, which wears off; only the first leaves a lasting gain.
    novelty = (steps * np.exp(-np.maximum(day[:, None] - takeovers, 0) / 90)).sum(axis=1)
    season = _SEASONAL_SWING * (np.cos(2 * np.pi * (day - 30) / 365.25) - 1)
    noise = 0.05 * smooth_noise(own, 10, DAYS_BEFORE_OMICRON + days)[DAYS_BEFORE_OMICRON:]
    return np.exp(season + noise) * (1 + _SUBVARIANT_ADVANTAGE * (steps[:, 0] + novelty))
