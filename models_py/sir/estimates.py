"""Medians and intervals of what users ask about, for a region or a total."""

import numpy as np
import pandas as pd

from models_py.results import Weeks, daily_table, median_and_interval, summary_table
from models_py.sir.coordinates import Epidemics

INTERVAL_LEVEL = 0.95
REPORTED_PARAMETERS = ("ifr", "infectious_days", "phi", "eta", "sigma")


def estimate_tables(
    epidemics: Epidemics,
    dates: pd.DatetimeIndex,
    population: float,
    expected_deaths: np.ndarray,
    undercount_factor: np.ndarray,
) -> dict[str, pd.DataFrame]:
    """Lay out ``daily`` and ``summary``. The last two arguments have one row a draw and one column a day."""
    cumulative = median_and_interval(epidemics.cumulative_infections, INTERVAL_LEVEL)
    daily = {
        "infections": median_and_interval(epidemics.infections, INTERVAL_LEVEL),
        "cumulative_infections": cumulative,
        "ever_infected_share": cumulative / population,
        "prevalence": median_and_interval(epidemics.infectious, INTERVAL_LEVEL) / population,
        "reproduction_number": median_and_interval(epidemics.reproduction_number, INTERVAL_LEVEL),
        "undercount_factor": median_and_interval(undercount_factor, INTERVAL_LEVEL),
        "expected_deaths": median_and_interval(expected_deaths, INTERVAL_LEVEL),
    }
    summary = {
        name: daily[name][:, -1]
        for name in ("cumulative_infections", "ever_infected_share", "undercount_factor")
    }
    # Nothing in the model keeps infections above reported cases, so this can exceed 1.
    summary["detected_share"] = median_and_interval(1 / undercount_factor[:, -1], INTERVAL_LEVEL)
    for name in REPORTED_PARAMETERS:
        if name in epidemics.parameters:
            summary[name] = median_and_interval(epidemics.parameters[name], INTERVAL_LEVEL)
    return {
        "daily": daily_table(dates, daily, INTERVAL_LEVEL),
        "summary": summary_table(dates[-1], population, summary, INTERVAL_LEVEL),
    }


def weekly_estimates(
    epidemics: Epidemics, dates: pd.DatetimeIndex, population: float, undercount_factor: np.ndarray
) -> pd.DataFrame:
    """Lay out ``weekly``, from the draws that are stored."""
    weeks = Weeks(dates)
    cumulative = weeks.last(epidemics.cumulative_infections)
    draws = {
        "infections": weeks.sum(epidemics.infections),
        "cumulative_infections": cumulative,
        "ever_infected_share": cumulative / population,
        "undercount_factor": weeks.last(undercount_factor),
    }
    quantities = {name: median_and_interval(values, INTERVAL_LEVEL) for name, values in draws.items()}
    return weeks.table(quantities, INTERVAL_LEVEL)
