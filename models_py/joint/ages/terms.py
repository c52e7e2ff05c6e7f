"""The terms that add up to a result's level and to its groups' log ratios."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from models_py.joint.ages import assumptions as assumed
from models_py.joint.parameters import knots_over, stationary_matrix
from models_py.joint.shares import YEAR_WEEKS

# The kind of an sd, and the series if each has its own.
Key = tuple[str, str]
Columns = tuple[np.ndarray, list[Key]]
Sds = Mapping[Key, float]


class Keys:
    """Which sd each of some parameters or results has."""

    def __init__(self, keys: Sequence[Key]) -> None:
        self._distinct = {key: place for place, key in enumerate(dict.fromkeys(keys))}
        self._index = np.array([self._distinct[key] for key in keys], int)

    def sds(self, learnt: Sds) -> np.ndarray:
        usual = assumed.FIXED_SDS | assumed.START_SDS
        return np.array([learnt.get(key, usual[key[0]]) for key in self._distinct])[self._index]

    def totals(self, *values: np.ndarray) -> dict[Key, np.ndarray]:
        sums = np.column_stack([np.bincount(self._index, each) for each in values])
        return dict(zip(self._distinct, sums, strict=True))


@dataclass(frozen=True)
class Terms:
    """A row for each result, and independent parameters: the level's columns, then each group's ``ratio``.

    The first columns of ``ratio`` are true of the people, and ``weekly`` has those for each week's end.
    The others are the surveys' biases.
    """

    level: np.ndarray
    ratio: np.ndarray
    weekly: np.ndarray
    keys: Keys

    @classmethod
    def shared(cls, rows: pd.DataFrame, weeks: int) -> Self:
        """What all regions have in common."""
        times = _times(rows, weeks)
        knots = knots_over(0, weeks, assumed.KNOT_WEEKS)
        walk = np.tri(len(knots), k=-1)[:, :-1] * np.sqrt(assumed.KNOT_WEEKS / YEAR_WEEKS)
        walk -= walk.mean(axis=0)
        each, names = _indicators(rows, "series")
        is_random = rows.groupby("series")["is_random_sample"].all()
        drift = _wandering(times, weeks)[: len(rows)]
        level = [(each, [("series level", "")] * len(names))]
        level += [_alike(drift * own[:, None], "series level drift") for own in each.T]
        true = [
            _alike(np.ones((len(times), 1)), "ratio"),
            _alike(_between(knots, times) @ walk, "ratio drift"),
        ]
        biases = each, [("random series" if is_random[name] else "series", "") for name in names]
        return cls._of(level, true, biases)

    @classmethod
    def own(cls, rows: pd.DataFrame, weeks: int) -> Self:
        """Those of one region, which may have no results."""
        times = _times(rows, weeks)
        sites, site_series = _indicators(rows, "series", "site")
        surveys, survey_series = _indicators(rows, "series", "site", "survey_date")
        level = [
            (sites, [("site level", name) for name in site_series]),
            (surveys, [("survey level", name) for name in survey_series]),
        ]
        true = [_alike(np.ones((len(times), 1)), "region"), _alike(_wandering(times, weeks), "region drift")]
        return cls._of(level, true, (sites, [("site", name) for name in site_series]))

    @classmethod
    def _of(cls, level: list[Columns], true: list[Columns], biases: Columns) -> Self:
        at_results, weekly = np.split(np.hstack([values for values, _ in true]), [len(biases[0])])
        ratio_keys = [key for _, keys in (*true, biases) for key in keys]
        keys = [key for _, keys in level for key in keys] + ratio_keys * len(assumed.GROUPS)
        return cls(
            np.hstack([values for values, _ in level]), np.hstack([at_results, biases[0]]), weekly, Keys(keys)
        )

    def design(self, slopes: np.ndarray) -> np.ndarray:
        """From each result's slopes in its `parts`."""
        is_true = np.arange(self.ratio.shape[1]) < self.weekly.shape[1]
        true, biases = np.split(slopes.T[1:, :, None], 2)
        return np.hstack([self.level * slopes[:, :1], *(self.ratio * np.where(is_true, true, biases))])

    def parts(self, parameters: np.ndarray) -> np.ndarray:
        """By result: its level, each group's true log ratio, and then each group's bias."""
        true = self.ratios(self.ratio[:, : self.weekly.shape[1]], parameters)[:, 0]
        biases = self.ratios(self.ratio, parameters)[:, 0] - true
        return np.column_stack([self.level @ parameters[: self.level.shape[1]], true, biases])

    def ratios(self, basis: np.ndarray, parameters: np.ndarray) -> np.ndarray:
        """By row of ``basis``, column of ``parameters`` and group. The basis may lack the biases."""
        by_group = parameters[self.level.shape[1] :].reshape(len(assumed.GROUPS), self.ratio.shape[1], -1)
        return np.moveaxis(basis @ by_group[:, : basis.shape[1]], 0, -1)


def _times(rows: pd.DataFrame, weeks: int) -> np.ndarray:
    """In weeks: when each result's infections end, and then each week's end."""
    return np.append(rows["time"].to_numpy(float), np.arange(weeks) + 0.5)


def _alike(values: np.ndarray, kind: str) -> Columns:
    return values, [(kind, "")] * values.shape[1]


def _indicators(rows: pd.DataFrame, *names: str) -> tuple[np.ndarray, list[str]]:
    """A column for each combination of these values, and its series, which is the first of them."""
    values = list(zip(*(rows[name].tolist() for name in names), strict=True))
    places = {each: place for place, each in enumerate(dict.fromkeys(values))}
    return np.eye(len(places))[[places[each] for each in values]], [each[0] for each in places]


def _between(knots: np.ndarray, times: np.ndarray) -> np.ndarray:
    return np.column_stack([np.interp(times, knots, each) for each in np.eye(len(knots))])


def _wandering(times: np.ndarray, weeks: int) -> np.ndarray:
    """A process of variance 1 that forgets its past."""
    knots = knots_over(0, weeks, assumed.REGION_KNOT_WEEKS)
    whiten = stationary_matrix(len(knots), np.exp(-assumed.REGION_KNOT_WEEKS / assumed.MEMORY_WEEKS))
    return _between(knots, times) @ np.linalg.inv(whiten)
