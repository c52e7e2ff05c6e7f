"""The tables that all methods share, from the days on which a region is eligible."""

import numpy as np
import pandas as pd

from models_py.demographic_ifr.indirect import LEVEL, SUFFIXES
from models_py.results import Weeks, daily_table, ratio, summary_table


def shared_tables(days: pd.DataFrame, population: float, ifr: np.ndarray) -> dict[str, pd.DataFrame]:
    """``summary``, ``daily`` and ``weekly``. A region with no eligible day has only its IFR."""
    eligible = days[days["is_eligible"]]
    if eligible.empty:
        return {"summary": summary_table(days.index[-1], population, {"ifr": ifr[:3]}, LEVEL)}

    dates, infected = pd.DatetimeIndex(eligible.index), _interval(eligible, "ever_infected_share")
    daily = {
        "ever_infected_share": infected,
        "cumulative_infections": infected * population,
        "undercount_factor": ratio(infected * population, eligible["cumulative_cases"].to_numpy(float)),
    }
    detected = {"detected_share": _interval(eligible, "detected_share")}
    latest = {name: values[:, -1] for name, values in (daily | detected).items()}
    weeks = Weeks(dates)
    return {
        "summary": summary_table(dates[-1], population, latest | {"ifr": ifr[:3]}, LEVEL),
        "daily": daily_table(dates, daily, LEVEL, is_clipped=eligible["is_ever_infected_capped"]),
        # Deaths do not date infections, so a week has only the totals of its last eligible day.
        "weekly": weeks.table({name: weeks.last(values) for name, values in daily.items()}, LEVEL),
    }


def _interval(days: pd.DataFrame, name: str) -> np.ndarray:
    return days[[name + suffix for suffix in SUFFIXES[:3]]].to_numpy(float).T
