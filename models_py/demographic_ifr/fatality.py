"""Fatality by age, from two published schedules, and the IFR that it gives a population."""

from dataclasses import dataclass

import numpy as np

from models_py.compiled import exact_kernel

# Verity et al. (2020), Lancet Infectious Diseases 20(6), Table 1: by decade of age, from 0-9 to 80 and over.
VERITY_PERCENT = (0.00161, 0.00695, 0.0309, 0.0844, 0.161, 0.595, 1.93, 4.28, 7.80)
# Levin et al. (2020), European Journal of Epidemiology 35: log10 of the percentage is linear in age.
LEVIN_INTERCEPT, LEVIN_SLOPE = -3.27, 0.0524
OPEN_GROUP_MEAN_YEARS = 5.0


@dataclass(frozen=True)
class Ages:
    """A population by single year of age from 0. The last entry is open: that age and over.

    Attributes
    ----------
    people
        N_a.
    other_death_rates
        Deaths from other causes per person-year (mu_a); zeros without a life table.
    """

    people: np.ndarray
    other_death_rates: np.ndarray

    @property
    def population(self) -> float:
        return float(self.people.sum())


def verity(groups: int) -> np.ndarray:
    """Deaths per infection at each age (V_a)."""
    decades = np.minimum(np.arange(groups) // 10, len(VERITY_PERCENT) - 1)
    return np.array(VERITY_PERCENT)[decades] / 100


def levin(groups: int) -> np.ndarray:
    """Deaths per infection at the middle of each age (L_a)."""
    years = np.append(np.arange(groups - 1) + 0.5, groups - 1 + OPEN_GROUP_MEAN_YEARS)
    return 10 ** (LEVIN_INTERCEPT + LEVIN_SLOPE * years) / 100


def fatality(ages: Ages, levin_weight: np.ndarray, scale: np.ndarray, delay_days: np.ndarray) -> np.ndarray:
    """Return ``f_a = min(1, c V_a^(1-w) L_a^w) exp(-mu_a tau / 365)``: a row a run, a column an age."""
    log_verity, log_levin = np.log(verity(len(ages.people))), np.log(levin(len(ages.people)))
    daily_rates = ages.other_death_rates / 365
    logs = _log_fatality(levin_weight, np.log(scale), delay_days, log_verity, log_levin, daily_rates)
    return np.exp(logs, out=logs)


@exact_kernel
def _log_fatality(
    levin_weight: np.ndarray,
    log_scale: np.ndarray,
    delay_days: np.ndarray,
    log_verity: np.ndarray,
    log_levin: np.ndarray,
    daily_rates: np.ndarray,
) -> np.ndarray:
    logs = np.empty((len(log_scale), len(log_verity)))
    for run in range(len(log_scale)):
        for age in range(len(log_verity)):
            blend = levin_weight[run] * (log_levin[age] - log_verity[age]) + log_verity[age]
            logs[run, age] = min(blend + log_scale[run], 0.0) - delay_days[run] * daily_rates[age]
    return logs


def population_ifr(ages: Ages, by_age: np.ndarray) -> np.ndarray:
    """Return ``sum N_a f_a / N`` for each run: deaths per infection if every age is infected alike."""
    return np.einsum("ra,a->r", by_age, ages.people / ages.population)


def death_rates(death_probabilities: np.ndarray, groups: int) -> np.ndarray:
    """Turn a life table's ``q_x`` by single age into yearly rates for ``groups`` ages; zeros if it is empty.

    The open group's rate is that of the table's stationary population. The table's own open row, whose
    ``q_x`` is 1, is taken to go on at the rate of the age before it.
    """
    closed = death_probabilities[death_probabilities < 1]
    if not len(closed):
        return np.zeros(groups)
    rates = -np.log1p(-closed)
    rates = np.pad(rates, (0, max(groups - len(rates), 0)), mode="edge")
    oldest = rates[groups - 1 :]
    survivors = np.exp(-np.r_[0, np.cumsum(oldest)])
    years_left = np.sum(-np.diff(survivors) / oldest) + survivors[-1] / oldest[-1]
    return np.append(rates[: groups - 1], 1 / years_left)
