"""Medians, quartiles and 95% bounds of a projection's draws."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

INTERVAL_LEVEL = 0.95
EARLY_DAYS = 100
QUANTILES = {"": 0.5, "_lower": 0.025, "_q25": 0.25, "_q75": 0.75, "_upper": 0.975}
DAILY = (
    "infections",
    "further_infections",
    "deaths",
    "further_deaths",
    "immune_share",
    "vaccinated_share",
    "reproduction_number",
)
SUMMARY = (
    "further_infections",
    "deaths_first_100_days",
    "further_deaths",
    "deaths_from_further_infections",
    "immune_share_at_suppression",
)


def column_names(*quantities: str) -> list[str]:
    return [quantity + suffix for quantity in quantities for suffix in QUANTILES]


def quantiles(name: str, draws: np.ndarray) -> dict[str, Any]:
    """Summarise over the first axis. No draws give no columns."""
    if not len(draws):
        return {}
    return dict(zip(column_names(name), np.quantile(draws, list(QUANTILES.values()), axis=0), strict=True))


def suppression_days(infections: np.ndarray, threshold: float) -> np.ndarray:
    """Each draw's first column from which infections stay under the threshold; the width if none."""
    stays_under = np.logical_and.accumulate(infections[:, ::-1] < threshold, axis=1)
    return infections.shape[1] - stays_under.sum(axis=1)


def daily_table(dates: pd.DatetimeIndex, series: Mapping[str, np.ndarray]) -> pd.DataFrame:
    columns = {key: value for name in DAILY for key, value in quantiles(name, series[name]).items()}
    return pd.DataFrame({"date": dates, **columns, "interval_level": INTERVAL_LEVEL})


def summary_row(
    dates: pd.DatetimeIndex, series: Mapping[str, np.ndarray], ifr: np.ndarray, threshold: float
) -> dict[str, Any]:
    """Draws that are never suppressed count as later than any date, so a late quantile can be missing."""
    days = suppression_days(series["infections"], threshold)
    is_suppressed = days < len(dates)
    chosen_days = np.quantile(days, list(QUANTILES.values()), method="inverted_cdf")
    further, deaths = series["further_infections"][:, -1], series["further_deaths"]
    immune = series["immune_share"][is_suppressed, days[is_suppressed]]
    return {
        **quantiles("further_infections", further),
        **(quantiles("deaths_first_100_days", deaths[:, EARLY_DAYS - 1]) if len(dates) >= EARLY_DAYS else {}),
        **quantiles("further_deaths", deaths[:, -1]),
        **quantiles("deaths_from_further_infections", ifr * further),
        **quantiles("immune_share_at_suppression", immune),
        **{
            name: dates[day]
            for name, day in zip(column_names("suppression_date"), chosen_days, strict=True)
            if day < len(dates)
        },
        "suppression_threshold": threshold,
        "suppressed_draws_share": is_suppressed.mean(),
        "interval_level": INTERVAL_LEVEL,
    }
