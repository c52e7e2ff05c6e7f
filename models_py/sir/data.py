"""One region's observations, and the priors, as the SIR model sees them."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy import stats

MAX_DEATH_DELAY_DAYS = 40
MAX_SEED_SHARE = 0.01

# The scalar parameters and the ranges of their priors, in the order in which the sampler holds them.
BOUNDS = {
    "ifr": (0.0, 0.03),
    "infectious_days": (5.5, 11.5),
    "seed_infectious_share": (0.0, 1.0),
    "phi": (0.0, 2.0),
    "eta": (0.0, 3.0),
    "sigma": (0.0, 1.0),
}


def death_delay_pmf(mean_days: float = 23.1) -> np.ndarray:
    """Return tau: entry k is the chance that a death falls k days after infection.

    A negative binomial with n = 21 and the given mean, cut at 40 days and renormalised.
    """
    pmf = stats.nbinom.pmf(np.arange(MAX_DEATH_DELAY_DAYS + 1), 21, 21 / (21 + mean_days))
    return pmf / pmf.sum()


@dataclass(frozen=True)
class Priors:
    """Normal priors, each cut to its range in ``BOUNDS``. An infinite sd is the uniform prior."""

    infectious_days_mean: float = 8.5
    infectious_days_sd: float = 1.5
    phi_mean: float = 1.0
    phi_sd: float = np.inf


@dataclass(frozen=True)
class SirData:
    """Observations of one region. Day 0 holds the starting state, and day t is ``dates[t - 1]``.

    Attributes
    ----------
    new_deaths
        One entry a day. NaN is a day with no report, whose deaths are in the next report.
    cumulative_cases
        One entry a day; used for the undercount, not in the likelihood.
    periods
        One row a testing period: its last day, cases, tests, and cumulative tests at its end.
    surveys
        One row a survey: first day, last day, 1 if antibody and 0 if viral, share positive, sample size.
    """

    population: float
    dates: pd.DatetimeIndex
    new_deaths: np.ndarray
    cumulative_cases: np.ndarray
    periods: np.ndarray = field(default_factory=lambda: np.empty((0, 4)))
    surveys: np.ndarray = field(default_factory=lambda: np.empty((0, 5)))
    delay_pmf: np.ndarray = field(default_factory=death_delay_pmf)

    @property
    def days(self) -> int:
        return len(self.dates)

    @property
    def death_reports(self) -> np.ndarray:
        """One row a report: its day, and the deaths since the report before."""
        reported = np.flatnonzero(~np.isnan(self.new_deaths))
        return np.column_stack([reported + 1.0, self.new_deaths[reported]])


def from_frames(
    population: float,
    days: pd.DataFrame,
    periods: pd.DataFrame,
    surveys: pd.DataFrame,
    delay_pmf: np.ndarray,
) -> SirData:
    """Turn one region's dated rows into day numbers. Surveys not wholly within its days are left out."""
    dates = pd.DatetimeIndex(days["report_date"])
    surveys = surveys[(surveys["start_date"] >= dates[0]) & (surveys["end_date"] <= dates[-1])]

    def day(column: pd.Series) -> pd.Series:
        return (column - dates[0]).dt.days + 1

    def matrix(*columns: pd.Series) -> np.ndarray:
        return np.column_stack([column.to_numpy(float) for column in columns])

    return SirData(
        population=population,
        dates=dates,
        new_deaths=days["new_deaths"].to_numpy(float, na_value=np.nan),
        cumulative_cases=days["cumulative_cases"].to_numpy(float, na_value=np.nan),
        periods=matrix(
            day(periods["end_date"]), periods["new_cases"], periods["new_tests"], periods["cumulative_tests"]
        ),
        surveys=matrix(
            day(surveys["start_date"]),
            day(surveys["end_date"]),
            surveys["kind"] == "antibody",
            surveys["positive_share"],
            surveys["sample_size"],
        ),
        delay_pmf=delay_pmf,
    )
