"""An invented population by single year of age, and how an epidemic falls on its ages."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy import special

from models_py.seeds import generator
from models_py.simulation.epidemic import Epidemic
from models_py.simulation.outcomes import INTERVAL_LEVEL, SEROCONVERSION_DAYS, seroprevalence

# The age at which a cohort is half the size of the youngest.
_HALVING_AGE_RANGE = (66, 76)
# The relative hazard of a first infection, from each age on. Children's is near the adults' mean, because the
# simulated surveys of adults find everyone's share.
HAZARDS = {0: 1.05, 18: 1.3, 50: 0.8, 65: 0.5}
_NEWTON_STEPS = 20

# The youngest and oldest years, both included.
AgeGroup = tuple[int, int]


def simulate_ages(name: str, population: int, open_age: int, seed: int) -> np.ndarray:
    """Return the people of each age from 0. The last entry is ``open_age`` and over."""
    halving_age = generator(seed, "simulation", name, "ages").uniform(*_HALVING_AGE_RANGE)
    cohorts = special.expit((halving_age - np.arange(110)) / 7)
    below = np.cumsum(cohorts)[:open_age] / cohorts.sum()
    return np.diff(np.rint(population * np.r_[0, below, 1])).astype(int)


def ever_infected_by_age(
    epidemic: Epidemic, people: np.ndarray, groups: Sequence[AgeGroup], hazards: Mapping[int, float] = HAZARDS
) -> pd.DataFrame:
    """The share of each group infected by each date. Over all ages, the ``people`` add up to the epidemic."""
    ratios = pd.Series(hazards).reindex(range(len(people))).ffill().to_numpy()
    weights, wanted = people / people.sum(), epidemic.ever_infected / epidemic.population
    hazard = np.zeros(len(wanted))
    for _ in range(_NEWTON_STEPS):
        spared = np.exp(-np.outer(hazard, ratios))
        hazard += (spared @ weights - (1 - wanted)) / (spared @ (ratios * weights))
    shares = [
        np.average(1 - spared[:, youngest : oldest + 1], axis=1, weights=people[youngest : oldest + 1])
        for youngest, oldest in groups
    ]
    return pd.DataFrame(np.transpose(shares), epidemic.dates, list(groups))


def seroprevalence_by_age(
    epidemic: Epidemic, people: np.ndarray, groups: Sequence[AgeGroup], waning_per_year: float
) -> pd.DataFrame:
    """The share of each group with antibodies. The infected of every age are as likely to have them."""
    infected = ever_infected_by_age(epidemic, people, groups)
    relative = infected.div(epidemic.ever_infected / epidemic.population, axis="index")
    relative = relative.shift(SEROCONVERSION_DAYS, fill_value=0)
    return relative.mul(seroprevalence(epidemic, waning_per_year), axis="index")


def split_survey(
    rng: np.random.Generator, positive: int, sizes: np.ndarray, shares: np.ndarray
) -> pd.DataFrame:
    """Share a survey's positives among groups with these sizes and true shares, with exact intervals."""
    group = np.repeat(np.arange(len(sizes)), sizes)
    # A person is positive when this is above 0, so the highest are those whom a given total leaves positive.
    leaning = rng.logistic(special.logit(shares)[group])
    found, tail = (
        np.bincount(group[np.argsort(-leaning)[:positive]], minlength=len(sizes)),
        (1 - INTERVAL_LEVEL) / 2,
    )
    lower = np.nan_to_num(special.betaincinv(found, sizes - found + 1, tail))
    upper = np.nan_to_num(special.betaincinv(found + 1, sizes - found, 1 - tail), nan=1)
    return pd.DataFrame({"size": sizes, "share": found / sizes, "lower": lower, "upper": upper})
