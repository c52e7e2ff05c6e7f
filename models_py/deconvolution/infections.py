"""Daily infections with their errors, from which any sum over days or regions gets its interval."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri

from models_py.deconvolution.ratios import DailyRatio

INTERVAL_LEVEL = 0.95


class Earlier(NamedTuple):
    """The people infected before the first day with results.

    ``cases`` of them were reported in the end, and ``reported`` before that day.
    """

    people: float = 0.0
    variance: float = 0.0
    cases: float = 0.0
    reported: float = 0.0


NOBODY = Earlier()


@dataclass(frozen=True)
class Infections:
    """A region's infections, or a total's.

    Attributes
    ----------
    days
        By date: ``infections``, ``variance``, ``deconvolved_cases``, ``reported_cases``,
        ``first_infection_share`` and ``is_extrapolated``.
    loadings
        By date: the errors on two days have the product of their rows as covariance.
    """

    days: pd.DataFrame
    loadings: pd.DataFrame
    population: float
    earlier: Earlier = NOBODY

    @property
    def dates(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(self.days.index)

    def daily(self, level: float = INTERVAL_LEVEL) -> np.ndarray:
        """Three rows (estimate, lower, upper) with one column a day."""
        days = self.days
        return normal_interval(
            days["infections"], np.sqrt(days["variance"]), days["deconvolved_cases"], level
        )

    def summed(self, add_up: Callable[[pd.DataFrame], pd.DataFrame]) -> np.ndarray:
        """The estimate, lower and upper bound of sums of days, which ``add_up`` takes of each column."""
        sums = add_up(self.days[["infections", "deconvolved_cases"]])
        sd = np.linalg.norm(add_up(self.loadings), axis=1)
        return normal_interval(sums["infections"], sd, sums["deconvolved_cases"])

    def running_total(self, counted: pd.Series | float = 1.0) -> np.ndarray:
        """The estimate, lower and upper bound of the total so far of the share ``counted`` of each day."""
        start, share = self.earlier, np.broadcast_to(counted, len(self.days))[:, None]
        infections, cases = (share * self.days[["infections", "deconvolved_cases"]].to_numpy()).T
        unreported = (np.cumsum(infections - cases) + (start.people - start.cases)).clip(min=0)
        variance = np.sum((share * self.loadings.to_numpy()).cumsum(axis=0) ** 2, axis=1) + start.variance
        # A normal interval can widen faster than its centre rises. But unreported infections only add up, so
        # a floor under them on one day is one on every later day.
        interval = np.maximum.accumulate(normal_interval(unreported, np.sqrt(variance), 0), axis=1)
        return start.cases + cases.cumsum() + interval


def normal_interval(
    estimate: np.ndarray | pd.Series,
    sd: np.ndarray | pd.Series,
    floor: np.ndarray | pd.Series | float,
    level: float = INTERVAL_LEVEL,
) -> np.ndarray:
    """Three rows: the estimate, a lower bound that is at least ``floor``, and an upper bound."""
    margin = ndtri((1 + level) / 2) * sd
    return np.array([estimate, np.maximum(estimate - margin, floor), estimate + margin])


def without_zeros(cases: pd.Series) -> pd.Series:
    """Interpolate over the days on which the deconvolution met its bound; the nearest value at the ends."""
    return cases.where(cases > 0).interpolate(limit_direction="both").fillna(0.0)


def scale_up(
    cases: pd.DataFrame, ratio: DailyRatio, population: float, earlier: Earlier = NOBODY
) -> Infections:
    """a_t u_t, with variance u_t^2 V_t. ``cases`` holds the other columns of ``Infections.days``."""
    deconvolved = cases["deconvolved_cases"].to_numpy()
    days = cases.assign(
        infections=ratio.mean * deconvolved,
        variance=ratio.variance * deconvolved**2,
        is_extrapolated=cases["is_extrapolated"] | ratio.is_extrapolated,
    )
    return Infections(
        days, pd.DataFrame(deconvolved[:, None] * ratio.loadings, days.index), population, earlier
    )


def add_regions(regions: Sequence[Infections]) -> Infections:
    """The total over the days that all regions cover. Each has its own surveys, so errors are independent."""
    loadings = pd.concat([each.loadings for each in regions], axis=1, join="inner", ignore_index=True)
    rows = pd.concat([each.days.loc[loadings.index] for each in regions])
    rows["first_infection_share"] *= rows["infections"]
    days = rows.groupby(level=0).sum()
    days["first_infection_share"] /= days["infections"]
    days["is_extrapolated"] = days["is_extrapolated"] > 0
    earlier = NOBODY
    if any(each.earlier.people for each in regions):
        earlier = Earlier(*np.sum([_before(each, loadings.index[0]) for each in regions], axis=0))
    return Infections(days, loadings, sum(each.population for each in regions), earlier)


def _before(region: Infections, start: pd.Timestamp) -> np.ndarray:
    """The fields of `Earlier` for a total that starts later than the region may."""
    days, loadings = region.days[region.dates < start], region.loadings[region.dates < start]
    first = days["first_infection_share"]
    added = first @ days["infections"], np.sum((first @ loadings) ** 2), first @ days["deconvolved_cases"]
    return np.add(region.earlier, [*added, days["reported_cases"].sum()])
