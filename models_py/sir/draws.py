"""The draws that are stored: as many in every region, ending on one day, and numbered so that they pair."""

import numpy as np
import pandas as pd

from models_py.seeds import generator
from models_py.sir.coordinates import Epidemics


def paired_rows(phi: np.ndarray | None, available: int, count: int, seed: int, region: str) -> np.ndarray:
    """Choose which draws to store, in the order of their numbers.

    With ``phi``, a number stands for the same quantile of phi in every region, so the error that regions
    share adds up instead of cancelling. All regions shuffle the numbers alike, which makes any range of
    numbers a fair sample. Without it the pairing is random.
    """
    evenly = ((np.arange(count) + 0.5) * available / count).astype(int)
    if phi is None:
        return generator(seed, "sir", "pairing", region).permutation(evenly)
    return np.argsort(phi)[generator(seed, "sir", "pairing").permutation(evenly)]


def projected(epidemics: Epidemics, population: float, days: int, rng: np.random.Generator) -> Epidemics:
    """Run each draw on for ``days`` more, with beta continuing its random walk, reflected at 0."""
    recovery_rate, sigma = 1 / epidemics.parameters["infectious_days"], epidemics.parameters["sigma"]
    beta = epidemics.reproduction_number[:, -1] * recovery_rate
    cumulative, infectious = epidemics.cumulative_infections[:, -1], epidemics.infectious[:, -1]
    later = np.empty((4, len(beta), days))
    for day in range(days):
        beta = np.abs(rng.normal(beta, sigma))
        infections = np.minimum(beta * infectious / population, 1) * (population - cumulative)
        cumulative, infectious = cumulative + infections, (1 - recovery_rate) * infectious + infections
        later[:, :, day] = infections, cumulative, infectious, beta / recovery_rate
    return Epidemics(epidemics.parameters, *np.concatenate([np.array(epidemics.series), later], axis=2))


def draw_tables(epidemics: Epidemics, dates: pd.DatetimeIndex) -> dict[str, pd.DataFrame]:
    """Lay out ``draws``, sorted by draw and date, and ``parameter_draws``. Draws are numbered from 1."""
    numbers = np.arange(1, len(epidemics.infections) + 1, dtype=np.int16)
    series = {
        name: getattr(epidemics, name).astype(np.float32).ravel()
        for name in ("infections", "cumulative_infections", "infectious")
    }
    parameters = {
        name: epidemics.parameters.get(name, np.nan)
        for name in ("ifr", "infectious_days", "phi", "eta", "sigma", "seed_infections")
    }
    return {
        "draws": pd.DataFrame(
            {"draw": np.repeat(numbers, len(dates)), "date": np.tile(dates, len(numbers)), **series}
        ),
        "parameter_draws": pd.DataFrame({"draw": numbers, **parameters}),
    }
