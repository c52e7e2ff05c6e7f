"""What is known of one country."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from models_py.joint.calendar import Calendar
from models_py.world import assumptions as assumed


@dataclass(frozen=True)
class Reports:
    """All that a country's curve is fitted to.

    Parameters
    ----------
    counts
        Its cases and deaths, as in `models_py.joint.data.JointData`.
    vaccinated
        The share fully vaccinated, by date.
    """

    region: str
    population: float
    age_ifr: float
    counts: pd.DataFrame
    vaccinated: pd.Series
    calendar: Calendar


def own_calendar(usual: Calendar, majorities: Mapping[str, pd.Timestamp]) -> Calendar:
    """Move all that is named after a variant, so that it takes over around the day of its majority."""
    periods, eras = dict(usual.periods), dict(usual.curve_eras)
    for variant, day in majorities.items():
        first, last = usual.periods[f"{variant} takes over"]
        shift = pd.Timedelta(days=(day - first).days - (last - first).days // 2)
        periods |= {name: (a + shift, b + shift) for name, (a, b) in periods.items() if variant in name}
        eras |= {name: start + shift for name, start in eras.items() if variant == name}
    return replace(usual, periods=periods, curve_eras=dict(sorted(eras.items(), key=lambda era: era[1])))


def excess_ratio(excess: float, expected: float, reported: float) -> float:
    """Excess deaths over those reported, or 1 where they are unknown."""
    ratio = (excess - assumed.CHANCE_EXCESS * expected) / np.fmax(reported, 1)
    return float(np.clip(np.nan_to_num(ratio), 1, assumed.MOST_EXCESS_RATIO))


def vaccinated_by(reports: Reports, dates: pd.DatetimeIndex) -> np.ndarray:
    """0 before its first report, and level after its last."""
    if reports.vaccinated.empty:
        return np.zeros(len(dates))
    days, known = (
        np.asarray(each, "datetime64[D]").astype(float) for each in (dates, reports.vaccinated.index)
    )
    return np.interp(days, known, reports.vaccinated.to_numpy(float), left=0)
