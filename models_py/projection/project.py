"""One scenario, from a region's draws to its tables.

The papers leave three things open, and these choices are ours:

- Vaccinations are shared evenly among the eligible, whether or not they were infected.
- The autoregression learns from the day on which the reproduction number first fell below 1.
- That number is raised to offset the people already vaccinated, whose effect the fit has absorbed.

Deaths are infections times the IFR, after the SIR method's delay, so their intervals leave out the noise of
reporting. Deaths that ``nytimes`` recorded later stand beside the results, and are never fitted.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from models_py.projection.dynamics import run_forward
from models_py.projection.history import History, starting_point
from models_py.projection.reproduction import future_reproduction
from models_py.projection.settings import Scenario
from models_py.projection.tables import daily_table, summary_row
from models_py.projection.vaccination import ramp, running_total
from models_py.seeds import generator
from models_py.sir.coordinates import expected_deaths


@dataclass(frozen=True)
class Projection:
    daily: pd.DataFrame
    summary: dict[str, Any]


def project(
    region: str,
    history: History,
    recorded: pd.Series,
    scenario: Scenario,
    delay_pmf: np.ndarray,
    suppression_per_100k: float,
    seed: int,
) -> Projection:
    """Run every draw on from the start date.

    A region's scenarios share their random numbers, so that they differ only by their assumptions.

    Parameters
    ----------
    recorded
        The share of the population fully vaccinated by each day, as far as the scenario may read it.
    """
    population, (draws, past_days) = history.population, history.infections.shape
    dates = pd.date_range(history.dates[0], periods=past_days + scenario.days)
    vaccinated = running_total(recorded, dates, scenario.max_pace_per_100k / 100_000)
    if scenario.vaccination == "ramp":
        pace = ramp(scenario, draws, generator(seed, "projection", region, "ramp"))
    else:
        pace = np.tile(np.diff(vaccinated)[past_days - 1 :], (draws, 1))

    state, past = starting_point(history, vaccinated[:past_days], scenario.eligible == "unconfirmed")
    reproduction = future_reproduction(past, scenario, generator(seed, "projection", region, "reproduction"))
    course = run_forward(state, reproduction, pace * population)

    ifr = history.ifr if scenario.ifr == "fitted" else np.full(draws, scenario.ifr)
    parameters = {"ifr": ifr, "seed_infections": history.seed_infections}
    infections = np.hstack([history.infections, course.infections])
    deaths = expected_deaths(infections, parameters, delay_pmf)[:, past_days:]
    given = course.vaccinations.cumsum(axis=1) / population
    series = {
        "infections": course.infections,
        "further_infections": course.infections.cumsum(axis=1),
        "deaths": deaths,
        "further_deaths": deaths.cumsum(axis=1),
        "immune_share": 1 - course.susceptible / population,
        "vaccinated_share": np.minimum(vaccinated[past_days - 1] + given, 1),
        "reproduction_number": reproduction,
    }
    threshold = suppression_per_100k * population / 100_000
    return Projection(
        daily_table(dates[past_days:], series), summary_row(dates[past_days:], series, ifr, threshold)
    )
