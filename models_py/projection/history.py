"""What a region's SIR draws say up to a start date, and the state from which a projection runs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.projection.dynamics import State

MIN_DAYS = 14


@dataclass(frozen=True)
class History:
    """Stored draws, one row each, with one column a day up to the start date."""

    population: float
    dates: pd.DatetimeIndex
    infections: np.ndarray
    cumulative_infections: np.ndarray
    infectious: np.ndarray
    seed_infections: np.ndarray
    ifr: np.ndarray
    cumulative_cases: float

    @classmethod
    def from_tables(
        cls, tables: Mapping[str, pd.DataFrame], start: pd.Timestamp, cumulative_cases: float
    ) -> "History":
        draws, parameters = tables["draws"], tables["parameter_draws"]
        draws = draws[draws["date"] <= start]
        infections, cumulative, infectious = (
            draws[name].to_numpy(float).reshape(len(parameters), -1)
            for name in ("infections", "cumulative_infections", "infectious")
        )
        return cls(
            population=float(tables["summary"]["population"].iloc[0]),
            dates=pd.DatetimeIndex(draws["date"].iloc[: infections.shape[1]]),
            infections=infections,
            cumulative_infections=cumulative,
            infectious=infectious,
            seed_infections=parameters["seed_infections"].to_numpy(float),
            ifr=parameters["ifr"].to_numpy(float),
            cumulative_cases=cumulative_cases,
        )

    @property
    def recovery_rate(self) -> np.ndarray:
        """gamma, from ``I_t = (1 - gamma) I_(t-1) + nu_t``, which gives a total of regions one too.

        The median of the last days passes over any on which a member's series begins.
        """
        remaining = (self.infectious - self.infections)[:, 1:] / self.infectious[:, :-1]
        return 1 - np.median(remaining[:, -MIN_DAYS:], axis=1)

    @property
    def reproduction_number(self) -> np.ndarray:
        """r(t) as fitted, from ``nu_t = r gamma I_(t-1) S_(t-1) / N``."""
        rate = self.recovery_rate[:, None]
        infectious_before = (self.infectious - self.infections) / (1 - rate)
        susceptible_before = self.population - self.cumulative_infections + self.infections
        return self.infections * self.population / (rate * infectious_before * susceptible_before)


def starting_point(
    history: History, vaccinated_share: np.ndarray, excludes_confirmed: bool
) -> tuple[State, np.ndarray]:
    """Return the starting state and the past r(t), given the share vaccinated by each past day.

    The fit knows nothing of vaccination, so its r(t) has absorbed the effect. Taking the vaccinated out
    of S would count that twice, unless r(t) rises by the same factor.
    """
    infected = history.cumulative_infections[:, -1]
    confirmed = np.minimum(history.cumulative_cases if excludes_confirmed else 0, infected)
    reached = np.outer(history.population / (history.population - confirmed), vaccinated_share)
    unvaccinated = np.maximum(1 - reached, 1e-6)
    state = State(
        population=history.population,
        susceptible=(history.population - infected) * unvaccinated[:, -1],
        infectious=history.infectious[:, -1],
        infected_eligible=(infected - confirmed) * unvaccinated[:, -1],
        ineligible_share=confirmed / infected,
        recovery_rate=history.recovery_rate,
    )
    return state, history.reproduction_number / unvaccinated
