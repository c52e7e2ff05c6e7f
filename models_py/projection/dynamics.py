"""The SIR model with vaccination. Counts are people, with one entry or row a draw."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class State:
    """A region at the end of the start date.

    Attributes
    ----------
    infected_eligible
        Those ever infected who may be vaccinated and are not yet. Their doses add no immunity.
    ineligible_share
        The share of infections that rule a person out of vaccination.
    """

    population: float
    susceptible: np.ndarray
    infectious: np.ndarray
    infected_eligible: np.ndarray
    ineligible_share: np.ndarray
    recovery_rate: np.ndarray


@dataclass(frozen=True)
class Course:
    """One column a day. ``vaccinations`` are those given, and ``protected`` those of susceptible people."""

    infections: np.ndarray
    vaccinations: np.ndarray
    protected: np.ndarray
    susceptible: np.ndarray


def run_forward(state: State, reproduction_number: np.ndarray, offered: np.ndarray) -> Course:
    """Each day, infect (``nu = r gamma I S / N``), then share the vaccinations evenly among the eligible."""
    susceptible, infectious, infected_eligible = state.susceptible, state.infectious, state.infected_eligible
    course = np.empty((4, *reproduction_number.shape))
    for day in range(reproduction_number.shape[1]):
        risk = reproduction_number[:, day] * state.recovery_rate * infectious / state.population
        infections = np.minimum(risk, 1) * susceptible
        infectious = (1 - state.recovery_rate) * infectious + infections
        susceptible = susceptible - infections
        infected_eligible = infected_eligible + (1 - state.ineligible_share) * infections

        waiting = susceptible + infected_eligible
        vaccinations = np.minimum(offered[:, day], waiting)
        chance = vaccinations / np.where(waiting > 0, waiting, 1)
        protected = chance * susceptible
        susceptible, infected_eligible = susceptible - protected, (1 - chance) * infected_eligible
        course[:, :, day] = infections, vaccinations, protected, susceptible
    return Course(*course)
