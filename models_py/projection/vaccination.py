"""The share of a population that becomes fully vaccinated on each projected day."""

import numpy as np
import pandas as pd

from models_py.projection.settings import Scenario

# The journal's trend runs from 2021-01-14 to 2021-04-16.
TREND_DAYS = 93
MIN_RECORDED_DAYS = 3


def usable_record(recorded: pd.Series, scenario: Scenario) -> pd.Series:
    """The part of a daily running total that a scenario reads."""
    if scenario.vaccination == "none":
        return recorded.iloc[:0]
    start = pd.Timestamp(scenario.start_date)
    if scenario.vaccination == "ramp":
        return recorded[recorded.index <= start]
    end = start + pd.Timedelta(days=scenario.days)
    return recorded[recorded.index <= min(end, pd.Timestamp(scenario.observed_until or end))]


def running_total(recorded: pd.Series, dates: pd.DatetimeIndex, max_pace: float) -> np.ndarray:
    """The share vaccinated by each date: 0, then the record, then its pace's linear trend up to a cap."""
    if recorded.empty:
        return np.zeros(len(dates))
    # The first total holds an unknown number of days, so it is no part of the trend.
    paces = np.diff(recorded.to_numpy())[-TREND_DAYS:]
    later = np.arange(1, (dates[-1] - recorded.index[-1]).days + 1)
    line = np.polyfit(np.arange(1 - len(paces), 1), paces, 1) if len(paces) > 1 else [0]
    continued = recorded.iloc[-1] + np.cumsum(np.clip(np.polyval(line, later), 0, max_pace))
    totals = np.r_[recorded.to_numpy(), continued]
    return np.minimum(np.interp((dates - recorded.index[0]).days, np.arange(len(totals)), totals, left=0), 1)


def ramp(scenario: Scenario, draws: int, rng: np.random.Generator) -> np.ndarray:
    """Each draw's daily pace, as a share: linear from 0 to a level uniform in the range, then flat."""
    level = rng.uniform(scenario.ramp_paces[0], scenario.ramp_paces[-1], draws) / 100_000
    return np.outer(level, np.minimum(np.arange(1, scenario.days + 1) / max(scenario.ramp_days, 1), 1))
