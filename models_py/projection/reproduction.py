"""The reproduction number r(t) on each projected day. Arrays have one row a draw and one column a day."""

import numpy as np

from models_py.projection.settings import MIN_HISTORY_DAYS, Scenario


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


def days_since_first_wave(past: np.ndarray) -> int:
    """Count from the first day on which the median r(t) fell below 1, or from the start if it never did.

    The unchecked growth before that is no draw from the stationary process that follows.
    """
    is_below = np.median(past, axis=0) < 1
    falls = np.flatnonzero(is_below[1:] & ~is_below[:-1]) + 1
    return max(past.shape[1] - (int(falls[0]) if len(falls) else 0), MIN_HISTORY_DAYS)


def future_reproduction(past: np.ndarray, scenario: Scenario, rng: np.random.Generator) -> np.ndarray:
    if scenario.reproduction == "ar1":
        history_days = scenario.history_days or days_since_first_wave(past)
        return autoregression(past[:, -history_days:], scenario.days, rng)
    level = past[:, -1:] if scenario.reproduction_number is None else scenario.reproduction_number
    return np.broadcast_to(level, (len(past), scenario.days))
