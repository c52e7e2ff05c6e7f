"""A region's epidemic as draws: one row a week, with the posterior's mode in column 0 and draws after it.

The median of a region's draws for one week is its estimate. The draws are skewed, so the median of a sum over
weeks or regions is above the sum of the estimates: by about 1% for the US, and far more in early 2020.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from scipy import sparse

from models_py.joint.data import JointData
from models_py.joint.immunity import Immunity
from models_py.joint.parameters import sum_of_terms
from models_py.joint.solver import Posterior
from models_py.joint.surveys import viral_days
from models_py.results import Check
from models_py.streams import STREAMS

# No week infects more than this share of a region.
MOST_WEEKLY_SHARE = 0.5
# A week is extrapolated when no stream has had time to report this share of what it will.
LEAST_SEEN = 0.5
# The floor and the cap may move this share of a region's infections before it gets a warning.
MOST_MOVED = 0.05


@dataclass(frozen=True)
class Counted:
    """What a stream will count of each week's infections, among ``people``: 0 in a week without it.

    ``people`` is by week, and the others have shape (weeks, 1 + draws).
    """

    events: np.ndarray
    infections: np.ndarray
    people: np.ndarray

    def __add__(self, other: Self) -> "Counted":
        return Counted(
            self.events + other.events, self.infections + other.infections, self.people + other.people
        )


@dataclass(frozen=True)
class Course:
    """All are numbers of people by week, so that regions add up. Infections have a column for each draw.

    Parameters
    ----------
    recently_infected, reinfected
        As `Immunity.people` gives them.
    cases
        Reported to date, or NaN outside the weeks in which cases were reported.
    unseen
        The population for which each week is extrapolated.
    raised
        What the floor at reported cases added to each week's estimate, or the weekly cap took from it.
    viral_days
        By week and draw: the days for which an infection tests positive, over those assumed.
    """

    population: float
    infections: np.ndarray
    first_infections: np.ndarray
    recently_infected: np.ndarray
    reinfected: np.ndarray
    cases: np.ndarray
    unseen: np.ndarray
    raised: np.ndarray
    counted: Mapping[str, Counted] = field(default_factory=dict)
    viral_days: np.ndarray | float = 1.0

    def __add__(self, other: Self) -> "Course":
        both = {
            name: self.counted[name] + each for name, each in other.counted.items() if name in self.counted
        }
        return Course(
            self.population + other.population,
            self.infections + other.infections,
            self.first_infections + other.first_infections,
            self.recently_infected + other.recently_infected,
            self.reinfected + other.reinfected,
            self.cases + other.cases,
            self.unseen + other.unseen,
            self.raised + other.raised,
            {**self.counted, **other.counted, **both},
            self.viral_days,
        )


class Draws:
    """The normal approximation's draws, in pairs either side of the mode."""

    def __init__(self, posterior: Posterior, count: int, seed: int, kept: int | None = None) -> None:
        """The first ``kept`` draws are chosen to be as widely spread as all of them."""
        self.mode, self.model, self._count = posterior.mode, posterior.mode.model, count
        self._deviations = posterior.deviations((count + 1) // 2, seed)
        if kept and kept < count:
            overall = self.model.layout.curves(self._deviations).mean(axis=(0, 1))
            self._deviations = self._deviations[:, _evenly_first(abs(overall), (kept + 1) // 2)]

    @cached_property
    def seen(self) -> dict[str, np.ndarray]:
        return self.model.counts.seen(self.mode.vector)

    @cached_property
    def cases(self) -> np.ndarray:
        return cases_to_date(self.model.data)

    @cached_property
    def viral_days(self) -> np.ndarray:
        terms = viral_days(self.model.data, self.model.layout, self.model.data.weeks)
        logs = sum(np.reshape(weight, (-1, 1)) * self.parameters(place) for place, weight in terms)
        return np.exp(logs, dtype=np.float32)

    def around(self, centre: np.ndarray, moved: np.ndarray) -> np.ndarray:
        return in_pairs(centre, moved, self._count)

    def parameters(self, places: np.ndarray) -> np.ndarray:
        return self.around(self.mode.vector[places], self._deviations[places])

    def moved(self, slopes: sparse.csr_array) -> np.ndarray:
        """Only the parameters that matter are gathered, so that the cost does not grow with the regions."""
        places, columns = np.unique(slopes.indices, return_inverse=True)
        narrow = sparse.csr_array(
            (slopes.data.astype(np.float32), columns, slopes.indptr), (slopes.shape[0], len(places))
        )
        return narrow @ self._deviations[places]

    def curve(self, region: int) -> np.ndarray:
        """Log infections a head, of shape (weeks, 1 + draws)."""
        layout = self.model.layout
        return self.parameters(layout.place(np.array(region), np.arange(layout.weeks)))

    def log_share(self, stream: str, region: int) -> np.ndarray:
        """Log events per infection, of shape (weeks, 1 + draws)."""
        layout = self.model.layout
        offset, terms = self.model.shares[stream].at(np.full(layout.weeks, region), np.arange(layout.weeks))
        slopes = sum_of_terms(terms, layout.weeks, layout.size)
        return self.around(offset + slopes @ self.mode.vector, self.moved(slopes))

    def course(self, region: int, curve: np.ndarray, immunity: Immunity) -> tuple[Course, Check]:
        """From ``curve``, which is the region's own or has another ending."""
        population = float(self.model.data.population[region])
        fitted = population * np.exp(np.minimum(curve, 0))
        seen = {stream: weeks[region] >= LEAST_SEEN for stream, weeks in self.seen.items()}
        events = {
            stream: fitted * np.exp(self.log_share(stream, region)) * weeks[:, None]
            for stream, weeks in seen.items()
            if weeks.any() and STREAMS[stream].is_count
        }
        floors = {stream: each for stream, each in events.items() if STREAMS[stream].bounds_infections}

        def bounded(draws: np.ndarray) -> np.ndarray:
            least = [each[:, : draws.shape[1]] for each in floors.values()]
            most = MOST_WEEKLY_SHARE * population
            return above_cases(np.minimum(np.maximum.reduce([draws, *least]), most), self.cases[region])

        infections = within_bounds(fitted, bounded)
        events |= {stream: np.minimum(each, infections) for stream, each in floors.items()}
        counted = {
            stream: Counted(each, infections * seen[stream][:, None], population * seen[stream])
            for stream, each in events.items()
        }
        first = population * immunity.first_infections(np.minimum(infections / population, MOST_WEEKLY_SHARE))
        unseen = population * ~np.any(list(seen.values()), axis=0)
        first, raised = np.minimum(first, infections), infections[:, 0] - fitted[:, 0]
        people, cases = immunity.people(infections, first), self.cases[region]
        course = Course(
            population, infections, first, *people, cases, unseen, raised, counted, self.viral_days
        )
        return course, little_moved(fitted[:, 0], infections[:, 0], self.model.data.weeks)


def in_pairs(centre: np.ndarray, moved: np.ndarray, count: int) -> np.ndarray:
    """Shape (rows, 1 + count), from a ``centre`` for each row and how it is ``moved`` in each pair.

    A pair's draws stand together, so that the median of any even number of the first is the mode.
    """
    columns = np.zeros((len(moved), 1 + 2 * moved.shape[1]), np.float32)
    columns[:, 1::2], columns[:, 2::2] = moved, -moved
    return columns[:, : 1 + count] + centre.astype(np.float32)[:, None]


def _evenly_first(sizes: np.ndarray, count: int) -> np.ndarray:
    """An order that begins with ``count`` entries whose ranks are evenly spaced."""
    chosen = np.argsort(sizes)[((np.arange(count) + 0.5) * len(sizes) / count).astype(int)]
    return np.argsort(~np.isin(np.arange(len(sizes)), chosen), kind="stable")


def within_bounds(draws: np.ndarray, bounded: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """Move all draws as far as the bounds move the mode, which is the first, and only then bound them.

    Bounded where they stood, the draws of a fit far below a floor would all land on it, and look precise.
    """
    mode = bounded(draws[..., :1])
    moved = bounded(draws * (mode / np.maximum(draws[..., :1], 1e-20)))
    moved[..., :1] = mode
    return moved


def cases_to_date(data: JointData) -> np.ndarray:
    """By region and week. NaN after a region's last report of cases."""
    new = data.grid(data.counts[data.counts["stream"] == "cases"], "count")
    goes_on = np.logical_or.accumulate(np.isfinite(new)[:, ::-1], axis=1)[:, ::-1]
    return np.where(goes_on, np.nancumsum(new, axis=1), np.nan)


def above_cases(infections: np.ndarray, cases: np.ndarray) -> np.ndarray:
    """Scale up the weeks before any at which the running total is below that of reported cases.

    ``cases`` has the axes of ``infections`` but the last. The margin outlasts rounding.
    """
    short = (
        1.0001
        * np.nan_to_num(cases).astype(np.float32)[..., None]
        / np.maximum(infections.cumsum(axis=0), 1e-20)
    )
    return infections * np.maximum(np.maximum.accumulate(short[::-1], axis=0)[::-1], 1)


def little_moved(fitted: np.ndarray, published: np.ndarray, weeks: pd.DatetimeIndex) -> Check:
    """The floor at reported cases and the weekly cap must not hide a fit that needed them."""
    moved = abs(published - fitted)
    share = moved.sum() / max(published.sum(), 1e-20)
    if share <= MOST_MOVED:
        detail = (
            f"Keeping it above reported cases and within the population moved {share:.1%} of its infections."
        )
        return Check("fit_within_bounds", True, detail)
    first, last = weeks[np.searchsorted(moved.cumsum(), np.array([0.05, 0.95]) * moved.sum())]
    fault = (
        "Its fit fell below reported cases, and was raised to them"
        if published.sum() > fitted.sum()
        else f"Its fit infected over {MOST_WEEKLY_SHARE:.0%} of the population in a week, and was held there"
    )
    detail = f"{fault}: that moved {share:.0%} of its infections, from {first:%Y-%m-%d} to {last:%Y-%m-%d}."
    return Check("fit_within_bounds", False, detail)
