"""Summarise draws as the method's tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from models_py.bias_analysis.draws import LEVEL, TAIL, Draws
from models_py.bias_analysis.settings import PRIORS_THROUGH
from models_py.results import Weeks, daily_table, ratio, summary_table, with_bounds


def interval(draws: np.ndarray) -> np.ndarray:
    """Median, lower and upper bound over the last axis: ``np.quantile``'s values, from one faster sort."""
    ordered = np.sort(draws)
    fraction, rank = np.modf(np.array([0.5, TAIL, 1 - TAIL]) * (draws.shape[-1] - 1))
    below, above = ordered[..., rank.astype(int)], ordered[..., rank.astype(int) + 1]
    return (below + fraction * (above - below)).T


def pooled_interval(draws: Sequence[np.ndarray], weights: Sequence[float]) -> np.ndarray:
    """The interval of several regions' draws put together, each with its region's weight. NaN is left out."""
    values, each = np.concatenate(draws), np.repeat(weights, [len(region) for region in draws])
    known = np.isfinite(values)
    if not known.any():
        return np.full(3, np.nan)
    return np.quantile(values[known], [0.5, TAIL, 1 - TAIL], weights=each[known], method="inverted_cdf")


def days_table(draws: Draws, cumulative: np.ndarray) -> pd.DataFrame:
    same_day = interval(draws.same_day)
    return draws.days.rename(columns={"cases": "reported_cases", "tests": "reported_tests"}).assign(
        date=draws.days.index,
        **with_bounds("same_day_infections", same_day),
        interval_level=LEVEL,
        is_revised=~np.isclose(same_day, cumulative).all(axis=0),
        is_extrapolated=draws.days.index > pd.Timestamp(PRIORS_THROUGH),
    )


def estimate_tables(draws: Draws, accuracy: np.ndarray, covers: Sequence[str]) -> dict[str, pd.DataFrame]:
    """``accuracy`` is the interval of the accuracy share, and ``covers`` the regions in the draws."""
    dates, cases = pd.DatetimeIndex(draws.days.index), draws.days["cases"].to_numpy()
    cumulative = interval(draws.cumulative)
    series = {
        "cumulative_infections": cumulative,
        "ever_infected_share": cumulative / draws.population,
        "undercount_factor": ratio(cumulative, cases),
    }
    headline = {name: values[:, -1] for name, values in series.items()}
    # A falling function of the draws swaps their bounds.
    swapped = [0, 2, 1]
    headline["detected_share"] = ratio(1, headline["undercount_factor"])[swapped]
    split = {
        **with_bounds("testing_share", 1 - accuracy[swapped]),
        **with_bounds("accuracy_share", accuracy),
        "covers": ", ".join(covers),
    }
    days, weeks = days_table(draws, cumulative), Weeks(dates)
    # Where the total was held level so that it would not fall, new infections are not known to be none.
    new, by_week = interval(draws.new), interval(weeks.sum(draws.new.T).T)
    weekly = {
        "infections": np.where(by_week[0] > 0, by_week, np.nan),
        **{name: weeks.last(values) for name, values in series.items()},
    }
    flags = {"is_extrapolated": days["is_extrapolated"], "is_clipped": days["is_clipped"] | (new[0] == 0)}
    return {
        "daily": daily_table(dates, {"infections": new, **series}, LEVEL, **flags),
        "summary": summary_table(dates[-1], draws.population, headline, LEVEL),
        "days": days,
        "weekly": weeks.table(weekly, LEVEL, is_extrapolated=days["is_extrapolated"]),
        "split": pd.DataFrame([split]),
    }
