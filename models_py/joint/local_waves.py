"""How counties depart from their state once their own reports have ended.

A county's log ratio to its state is the sum of its health service area's waves, its own waves and a slower
level. Emergency visits show the first. Each is a Gaussian process, small enough to solve area by area.

From October 2022 to February 2023 there are both cases and visits. In 355 areas, waves fitted to visits alone
had a correlation of 0.52, and a slope of 1.0, with the four-weekly departures of cases from the state's. The
lasting levels of visits and of cases had a correlation of 0.09, so an area's level of visits is ignored.
Nothing tests later years, and in 2021 counties differed more than these sds allow.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import linalg

from models_py.joint.shares import YEAR_WEEKS
from models_py.joint.sharing import TINY
from models_py.results import ratio
from models_py.streams import STREAMS

# Sds are on the log scale. An area's waves are from the visits of 108 large areas, and a county's from what
# visits left unexplained of its cases. Their correlations halve in 7 weeks.
AREA_SD, COUNTY_SD, WAVE_WEEKS = 0.25, 0.2, 4
# Its correlation halves in 10 months. The three sds give 0.44 together; five states' counties, fitted to
# their last year of cases, had 0.34 to 0.46.
LEVEL_SD, LEVEL_WEEKS = 0.3, 26
# An area's visits per infection are unknown, and wander as hospitals join and leave.
HABIT_SD, HABIT_WALK_SD_PER_YEAR, LEAST_NOISE = 1.0, 0.15, 0.05
# Fewer weeks above zero show neither an area's usual share nor its noise.
LEAST_WEEKS = 8
# A run of zeros in which this many visits were to be expected is no report.
LEAST_MISSED = 10
# A week counts for less when it is further out than this many sds.
OUTLIER = 3
ROUNDS = 4


@dataclass(frozen=True)
class Areas:
    """The visits of one state's health service areas, by area and week.

    Parameters
    ----------
    of_county
        Each county's area, or -1.
    relative
        The share of visits over what the state's other weeks and areas would give. NaN without a report.
    expected
        The number of visits for COVID-19 at which ``relative`` would be 1.
    """

    of_county: np.ndarray
    relative: np.ndarray
    expected: np.ndarray

    @classmethod
    def of(cls, visits: pd.DataFrame, people: pd.Series, weeks: pd.DatetimeIndex) -> Self:
        """Counties repeat their area's share, which is taken once."""
        visits = visits[visits["week_ending"].isin(weeks)]
        of_county, names = visits.groupby("region")["area"].last().reindex(people.index).factorize()
        shares = visits.groupby(["area", "week_ending"])["visit_share"].mean().unstack()
        shares = shares.reindex(index=names, columns=weeks).to_numpy(float, copy=True)
        shares[(shares > 0).sum(axis=1) < LEAST_WEEKS] = np.nan
        sizes = np.bincount(of_county + 1, people.to_numpy(float))[1:]
        for _ in range(ROUNDS):
            usual = _usual_shares(shares, sizes)
            expected = usual * _all_visits(shares, usual)[:, None]
            shares[_missed(shares, expected) >= LEAST_MISSED] = np.nan
        return cls(of_county, np.where(expected > 0, ratio(shares, usual), np.nan), expected)

    def is_seen(self, county: int) -> np.ndarray:
        """By week, whether its area has a report."""
        area = self.of_county[county]
        return np.isfinite(self.relative[area]) if area >= 0 else np.zeros(self.relative.shape[1], bool)


def _usual_shares(shares: np.ndarray, people: np.ndarray) -> np.ndarray:
    """Each area's level times each week's. Holidays, late reports and fading, which areas share, cancel."""
    is_known, known, level = np.isfinite(shares), np.nan_to_num(shares), np.ones(len(shares))
    for _ in range(ROUNDS):
        curve = np.nan_to_num(ratio(people @ known, (people * level) @ is_known))
        level = np.nan_to_num(ratio(known.sum(axis=1), is_known @ curve))
    return np.outer(level, curve)


def _all_visits(shares: np.ndarray, usual: np.ndarray) -> np.ndarray:
    """Each area's visits a week, which are not published: as many as would give its share's scatter.

    The root of a share of n visits has the variance 1 / 4n, whatever the share.
    """
    steps = np.diff(np.sqrt(shares) - np.sqrt(np.where(usual > 0, usual, np.nan)))
    return np.isfinite(steps).sum(axis=1) / np.maximum(2 * np.nansum(steps**2, axis=1), TINY)


def _missed(shares: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """For each zero, the visits to be expected in its whole run of zeros."""
    is_zero = shares == 0
    starts = (shares > 0) | (np.arange(shares.shape[1]) == 0)
    run = starts.cumsum().reshape(shares.shape)
    return is_zero * np.bincount(run.ravel(), (expected * is_zero).ravel())[run]


def later_weights(
    infections: np.ndarray, people: np.ndarray, areas: Areas, rng: np.random.Generator
) -> np.ndarray:
    """Carry on from ``infections`` to the areas' last week. Both are by week, county and draw.

    The last year's ratio to the state starts the level, and the rest of the last week's starts the waves.
    """
    last, columns = len(infections) - 1, infections.shape[-1]
    ahead = np.arange(areas.relative.shape[1] - last)
    waves, levels = _correlation(ahead, ahead, WAVE_WEEKS), _correlation(ahead, ahead, LEVEL_WEEKS)
    level = _log_ratio(infections[-round(YEAR_WEEKS) :].sum(axis=0), people)
    wave = _log_ratio(infections[-1], people) - level

    weights = np.empty((len(ahead) - 1, len(people), columns), np.float32)
    lasting, passing = levels[1:, :1], waves[1:, :1]
    fresh_waves = waves[1:, 1:] - passing * passing.T
    own = COUNTY_SD**2 * fresh_waves + LEVEL_SD**2 * (levels[1:, 1:] - lasting * lasting.T)
    with_area, alone = _root(own), _root(own + AREA_SD**2 * fresh_waves)
    for area in np.unique(areas.of_county):
        shared, root = np.zeros(1), alone
        if area >= 0 and np.isfinite(areas.relative[area]).any():
            mode, covariance = _area_waves(areas.relative[area], areas.expected[area], last + ahead)
            drawn = mode[:, None] + _noise(_root(covariance), columns, rng)
            shared, root = drawn[1:] - passing * drawn[0], with_area
        for county in np.flatnonzero(areas.of_county == area):
            departure = lasting * level[county] + passing * wave[county] + shared + _noise(root, columns, rng)
            weights[:, county] = people[county] * np.exp(departure)
    return weights


def _area_waves(
    relative: np.ndarray, expected: np.ndarray, weeks: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The mode and covariance of an area's waves in these weeks. Its visits are counts, so zeros count."""
    seen = np.flatnonzero(np.isfinite(relative))
    relative, expected = relative[seen], expected[seen]
    habit = HABIT_SD**2 + HABIT_WALK_SD_PER_YEAR**2 * (np.minimum.outer(seen, seen) - seen[0]) / YEAR_WEEKS
    prior, fitted = AREA_SD**2 * _correlation(seen, seen, WAVE_WEEKS) + habit, np.zeros(len(seen))
    for _ in range(ROUNDS):
        error = relative * np.exp(-fitted) - 1
        noise = np.maximum(np.exp(-fitted) / expected + LEAST_NOISE**2, (error / OUTLIER) ** 2)
        factor = linalg.cho_factor(prior + np.diag(noise), lower=True, check_finite=False)
        pull = linalg.cho_solve(factor, fitted + error, check_finite=False)
        fitted = prior @ pull
    across = AREA_SD**2 * _correlation(seen - STREAMS["visits"].delay_days[0] / 7, weeks, WAVE_WEEKS)
    shown = linalg.solve_triangular(factor[0], across, lower=True, check_finite=False)
    return pull @ across, AREA_SD**2 * _correlation(weeks, weeks, WAVE_WEEKS) - shown.T @ shown


def _log_ratio(infections: np.ndarray, people: np.ndarray) -> np.ndarray:
    """Of each county's infections a head to its state's. The bounds may have left a county none."""
    shares = infections / np.maximum(infections.sum(axis=0), TINY)
    return np.log(np.maximum(shares * (people.sum() / people)[:, None], 0.01))


def _correlation(rows: np.ndarray, columns: np.ndarray, weeks: float) -> np.ndarray:
    """Matérn's, of order 3/2: growth persists, as in the states' curves."""
    apart = abs(np.subtract.outer(rows, columns)) / weeks
    return (1 + apart) * np.exp(-apart)


def _root(covariance: np.ndarray) -> np.ndarray:
    return np.linalg.cholesky(covariance).astype(np.float32)


def _noise(root: np.ndarray, columns: int, rng: np.random.Generator) -> np.ndarray:
    """The first column is the mode's, and has none."""
    noise = rng.standard_normal((len(root), columns), np.float32)
    noise[:, 0] = 0
    return root @ noise
