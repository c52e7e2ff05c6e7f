"""The tests, cases, deaths and survey results that an epidemic gives rise to, before any reporting fault."""

from typing import Literal

import numpy as np
import pandas as pd
from scipy import special

from models_py.seeds import generator
from models_py.simulation.epidemic import DATES, DAYS, Epidemic, smooth_noise
from models_py.sir.data import death_delay_pmf

# The preferential-testing model of Irons and Raftery (2021): its slope and its noise, in every region.
PHI = 0.4
ETA = 0.04

SurveyKind = Literal["viral", "antibody"]


def daily_counts(epidemic: Epidemic, seed: int) -> pd.DataFrame:
    """Return each date's new ``tests``, ``cases`` and ``deaths``, as whole numbers."""

    def stream(purpose: str) -> np.random.Generator:
        return generator(seed, "simulation", epidemic.name, purpose)

    tests = _tests(epidemic.population, stream("tests"))
    cases = _cases(epidemic, tests, stream("cases"))
    deaths = _deaths(epidemic, stream("deaths"))
    return pd.DataFrame({"tests": tests, "cases": cases, "deaths": deaths}, index=DATES)


def survey_share(
    epidemic: Epidemic, kind: SurveyKind, start_date: str, end_date: str, sample_size: int, seed: int
) -> float:
    """Return the share positive in a random sample: infectious (viral) or no longer so (antibody)."""
    rng = generator(seed, "simulation", epidemic.name, "survey", kind, start_date, end_date)
    removed = epidemic.cumulative_infections - epidemic.infectious
    positive = pd.Series(epidemic.infectious if kind == "viral" else removed, index=DATES)
    true_share = positive.truncate(start_date, end_date).mean() / epidemic.population
    return rng.binomial(sample_size, true_share) / sample_size


def _tests(population: int, rng: np.random.Generator) -> np.ndarray:
    """Testing starts from almost nothing in spring, and levels off in autumn at 3 to 5 per 1,000 a day."""
    capacity = special.expit((DAYS - 20) / 5) * special.expit((DAYS - rng.uniform(110, 150)) / 50)
    per_person = rng.uniform(0.003, 0.005) * capacity * np.exp(0.1 * smooth_noise(rng, scale_days=7))
    return 1 + rng.poisson(population * per_person)


def _cases(epidemic: Epidemic, tests: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Cumulative cases have mean ``phi sqrt(Q) (I + R)``, with Q the cumulative tests per person.

    The noise has the model's variance, but is gamma where the model's is normal, so no count is negative.
    """
    population = epidemic.population
    mean = np.diff(PHI * np.sqrt(np.cumsum(tests) / population) * epidemic.cumulative_infections, prepend=0)
    variance = (ETA * population / 100) ** 2 * tests / population
    cases = rng.gamma(mean**2 / variance, variance / mean)
    return np.minimum(np.rint(cases).astype(np.int64), tests)


def _deaths(epidemic: Epidemic, rng: np.random.Generator) -> np.ndarray:
    """Poisson deaths. The seed counts as infected on the day before the first."""
    infections = np.r_[epidemic.seed_infections, epidemic.infections]
    return rng.poisson(epidemic.ifr * np.convolve(infections, death_delay_pmf())[1 : len(DATES) + 1])
