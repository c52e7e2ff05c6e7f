"""The priors and the likelihood that tie the SEIR model to one region's deaths."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from models_py.demographic_ifr import seir
from models_py.demographic_ifr.fatality import Ages, fatality, population_ifr
from models_py.demographic_ifr.settings import DemographicIfrSettings

# The spread of Verity et al.'s overall IFR: 0.657%, with a 95% interval of 0.389 to 1.33.
LOG_SCALE_SD = 0.31
MAX_ATTACK_RATE = 0.7
FIRST_KNOT_DAY = 38
MIN_KNOT_GAP_DAYS = 14
# A change in R later than this before the last day would not yet show in deaths.
UNSEEN_DAYS = 21
_FIXED_WEIGHTS = {"verity": 0.0, "levin": 1.0}


@dataclass(frozen=True)
class Parameters:
    """One entry a run of w, c, tau and e0, and one row a run of ln R at the knots."""

    levin_weight: np.ndarray
    scale: np.ndarray
    delay_days: np.ndarray
    seed_share: np.ndarray
    log_r: np.ndarray


@dataclass(frozen=True)
class Model:
    """``deaths`` is the reported running total on every day from the start, NaN where unknown."""

    ages: Ages
    deaths: pd.Series
    settings: DemographicIfrSettings

    @cached_property
    def knots(self) -> np.ndarray:
        """Day numbers: 10 March under the default start, then the first of each month."""
        days = np.flatnonzero(pd.DatetimeIndex(self.deaths.index).is_month_start)
        is_seen = (days >= FIRST_KNOT_DAY + MIN_KNOT_GAP_DAYS) & (days < len(self.deaths) - UNSEEN_DAYS)
        return np.r_[FIRST_KNOT_DAY, days[is_seen]]

    @cached_property
    def week_ends(self) -> np.ndarray:
        """Day numbers of whole weeks counted back. A week whose total is unknown joins the next."""
        days = np.arange(len(self.deaths))[::-7][::-1]
        known = days[self.deaths.notna().to_numpy()[days]]
        return known if known[0] == days[0] else np.r_[0, known]

    @cached_property
    def weekly_deaths(self) -> np.ndarray:
        """The reported increases (y), with backlogs and negative revisions left in."""
        return np.diff(np.nan_to_num(self.deaths.to_numpy(float)[self.week_ends]))

    @property
    def dimensions(self) -> int:
        return 4 + len(self.knots)

    def parameters(self, normals: np.ndarray) -> Parameters:
        """The input priors, each written through its own standard normal."""
        weight, scale, delay, seed, first_r = normals.T[:5]
        steps = normals[:, 5:] * np.r_[0.35, np.full(len(self.knots), 0.25)][: len(self.knots) - 1]
        fixed = _FIXED_WEIGHTS.get(self.settings.age_schedule)
        return Parameters(
            levin_weight=special.ndtr(weight) if fixed is None else np.full(len(normals), fixed),
            scale=np.exp(LOG_SCALE_SD * scale),
            delay_days=18 + 10 * special.ndtr(delay),
            seed_share=np.minimum(0.01, 1e-7 * np.exp(2.5 * seed)),
            log_r=np.column_stack([np.log(3) + 0.4 * first_r, np.cumsum(steps, axis=1)]),
        )

    def fatality(self, runs: Parameters) -> np.ndarray:
        return fatality(self.ages, runs.levin_weight, runs.scale, runs.delay_days)

    def ifr(self, runs: Parameters) -> np.ndarray:
        return population_ifr(self.ages, self.fatality(runs))

    def expected_deaths(self, runs: Parameters, days: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return ``M(t) = rho N IFR r(t)`` by day and run, and each run's attack rate on the last day."""
        resolved, attack_rate = seir.simulate(runs.seed_share, runs.delay_days, runs.log_r, self.knots, days)
        resolved *= self.settings.reported_death_ratio * self.ages.population * self.ifr(runs)
        return resolved, attack_rate

    def log_likelihood(self, normals: np.ndarray) -> np.ndarray:
        """Student's t with 4 degrees of freedom on weekly deaths; -inf above the highest attack rate."""
        totals, attack_rate = self.expected_deaths(self.parameters(normals), self.week_ends)
        expected = np.diff(totals, axis=0)
        spread = squared_scale(expected)
        excess = 1 + (self.weekly_deaths[:, None] - expected) ** 2 / (4 * spread)
        scores = -0.5 * np.log(spread * excess * np.square(np.square(excess))).sum(axis=0)
        return np.where(attack_rate <= MAX_ATTACK_RATE, scores, -np.inf)


def squared_scale(expected: np.ndarray) -> np.ndarray:
    """Return ``v = 1 + m + (0.2 m)^2``: counting noise, and 20% for what the model leaves out."""
    return 1 + expected + (0.2 * expected) ** 2
