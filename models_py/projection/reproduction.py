"""The reproduction number r(t) on each projected day. Arrays have one row a draw and one column a day."""

import numpy as np

from models_py.projection.settings import Scenario


def autoregression(past: np.ndarray, days: int, rng: np.random.Generator) -> np.ndarray:
    """Continue each draw as an AR(1) process with its past's mean, variance and lag-1 autocorrelation.

    These are the Yule-Walker estimates, which always give a stationary process. It is cut at 0.
    """
    mean = past.mean(axis=1)
    centred = past - mean[:, None]
    variance = (centred**2).mean(axis=1)
    covariance = (centred[:, 1:] * centred[:, :-1]).sum(axis=1) / past.shape[1]
    correlation = covariance / np.where(variance > 0, variance, 1)
    steps = rng.normal(size=(days, len(past))) * np.sqrt(variance * (1 - correlation**2))
    deviation, path = centred[:, -1], np.empty((len(past), days))
    for day, step in enumerate(steps):
        deviation = correlation * deviation + step
        path[:, day] = mean + deviation
    return np.maximum(path, 0)


def future_reproduction(past: np.ndarray, scenario: Scenario, rng: np.random.Generator) -> np.ndarray:
    if scenario.reproduction == "ar1":
        return autoregression(past[:, -scenario.history_days :], scenario.days, rng)
    level = past[:, -1:] if scenario.reproduction_number is None else scenario.reproduction_number
    return np.broadcast_to(level, (len(past), scenario.days))
