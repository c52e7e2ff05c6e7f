"""The paper's eligibility rules, and its estimators of the shares ever infected and detected."""

import numpy as np
import pandas as pd

from models_py.demographic_ifr.settings import DemographicIfrSettings

GROWTH_DAYS = 30
LEVEL = 0.9
# Column suffixes, and the quantiles of the IFR that they stand for: the 90% and 68% intervals.
QUANTILES = {"_lower": 0.05, "_upper": 0.95, "_lower_68": 0.16, "_upper_68": 0.84}
SUFFIXES = ("", *QUANTILES)
_OPPOSITE = [0, 2, 1, 4, 3]


def mean_and_bounds(runs: np.ndarray) -> np.ndarray:
    """Summarise the first axis in the order of ``SUFFIXES``."""
    return np.stack([runs.mean(axis=0), *np.quantile(runs, list(QUANTILES.values()), axis=0)])


def with_suffixes(name: str, values: np.ndarray) -> dict[str, np.ndarray]:
    """Name an estimate and as many of its bounds as are given."""
    return {name + suffix: value for suffix, value in zip(SUFFIXES, values, strict=False)}


def eligibility(deaths: pd.Series, settings: DemographicIfrSettings) -> pd.DataFrame:
    """For each day of a running total, ``ln(D(t) / D(t-30)) / 30`` and whether both rules hold."""
    positive = deaths.where(deaths > 0)
    growth = np.log(positive / positive.shift(GROWTH_DAYS)) / GROWTH_DAYS
    is_eligible = (deaths >= settings.min_deaths) & (growth < settings.max_daily_growth)
    return pd.DataFrame({"daily_death_growth": growth, "is_eligible": is_eligible})


def exclusion(days: pd.DataFrame, settings: DemographicIfrSettings) -> tuple[str | None, str | None]:
    """The rule that no day passes and why, or two Nones if a day passes both."""
    if days["is_eligible"].any():
        return None, None
    enough = days[days["cumulative_deaths"] >= settings.min_deaths]
    if enough.empty:
        return "too_few_deaths", (
            f"it had {days['cumulative_deaths'].iloc[-1]:,.0f} deaths by {days.index[-1]:%Y-%m-%d}, "
            f"and {settings.min_deaths:,} are needed"
        )
    growth = enough["daily_death_growth"].dropna()
    if growth.empty:
        return "deaths_still_growing", f"it has no toll of {GROWTH_DAYS} days earlier to measure growth from"
    return "deaths_still_growing", (
        f"from {settings.min_deaths:,} deaths on, its toll never grew by under "
        f"{100 * settings.max_daily_growth:g}% a day over {GROWTH_DAYS} days; the slowest was "
        f"{growth.min():.3%}, to {growth.idxmin():%Y-%m-%d}"
    )


def shares(reports: pd.DataFrame, population: float, ifr: np.ndarray, reported_ratio: float) -> pd.DataFrame:
    """Return ``ever infected = D / (rho N IFR)`` and ``detected = rho IFR C / D`` on each day, capped at 1.

    Parameters
    ----------
    ifr
        As from `mean_and_bounds`. The upper IFR gives the lower share infected and the upper share detected.
    """
    deaths, cases = (reports[name].to_numpy(float) for name in ("cumulative_deaths", "cumulative_cases"))
    infections = deaths / (reported_ratio * ifr[:, None])
    detected = np.where(cases > 0, cases, np.nan) / np.where(infections > 0, infections, np.nan)
    infected = infections[_OPPOSITE] / population
    columns = {
        **with_suffixes("ever_infected_share", np.minimum(infected, 1)),
        **with_suffixes("detected_share", np.minimum(detected, 1)),
        "is_ever_infected_capped": (infected > 1).any(axis=0),
        "is_detected_capped": (detected > 1).any(axis=0),
    }
    return pd.DataFrame(columns, index=reports.index)
