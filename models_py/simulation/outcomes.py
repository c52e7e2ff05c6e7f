"""Antibodies and hospital admissions."""

import numpy as np
import pandas as pd
from scipy import signal, stats

from models_py.seeds import generator
from models_py.simulation.epidemic import DATES, Epidemic

HOSPITALISED_SHARE = 0.03
SEROCONVERSION_DAYS = 14
# As Lobay et al. (2024) estimated for the real surveys.
WEEKLY_ANTIBODY_RETENTION = 0.988
_ADMISSION_DELAY = stats.gamma(8, scale=1.5)


def seroprevalence(epidemic: Epidemic) -> pd.Series:
    """The share with antibodies on each date. They appear two weeks after infection, and slowly wane."""
    converted = pd.Series(epidemic.infections, index=DATES).shift(SEROCONVERSION_DAYS, fill_value=0)
    kept = signal.lfilter([1], [1, -(WEEKLY_ANTIBODY_RETENTION ** (1 / 7))], converted)
    return pd.Series(kept / epidemic.population, index=DATES)


def antibody_survey(
    epidemic: Epidemic, name: str, dates: pd.DatetimeIndex, size: int, seed: int
) -> pd.DataFrame:
    """Test ``size`` people on each date. Return the share positive, with its exact 95% interval."""
    rng = generator(seed, "simulation", epidemic.name, "antibodies", name)
    positive = rng.binomial(size, seroprevalence(epidemic)[dates])
    lower = np.nan_to_num(stats.beta.ppf(0.025, positive, size - positive + 1))
    upper = stats.beta.ppf(0.975, positive + 1, size - positive)
    return pd.DataFrame({"share": positive / size, "lower": lower, "upper": upper}, index=dates)


def admissions(epidemic: Epidemic, seed: int) -> pd.Series:
    """Poisson admissions, a mean of 12 days after infection."""
    delay_pmf = np.diff(_ADMISSION_DELAY.cdf(np.arange(-0.5, 45)))
    expected = HOSPITALISED_SHARE * signal.lfilter(delay_pmf, 1, epidemic.infections)
    return pd.Series(
        generator(seed, "simulation", epidemic.name, "admissions").poisson(expected), index=DATES
    )
