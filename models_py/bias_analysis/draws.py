"""Draws of infections for a region, and their sum over regions."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from models_py.bias_analysis.correction import correct_for_accuracy, correct_for_testing, without_falls
from models_py.bias_analysis.data import RegionData
from models_py.bias_analysis.melding import Melded
from models_py.bias_analysis.settings import Totals

LEVEL = 0.95
TAIL = (1 - LEVEL) / 2


@dataclass(frozen=True)
class Draws:
    """The last axis of each array is the draws.

    Parameters
    ----------
    days
        By date: cumulative ``cases`` and ``tests``, ``regions_reporting`` and the flags.
    same_day, cumulative, new
        By day: cumulative infections from that day's counts alone, the same without falls, and its steps.
    scenarios
        By scenario: cumulative infections on the last day.
    positives, unclipped
        N+ and N* on the last day.
    """

    population: float
    days: pd.DataFrame
    same_day: np.ndarray
    cumulative: np.ndarray
    new: np.ndarray
    scenarios: np.ndarray
    positives: np.ndarray
    unclipped: np.ndarray

    @property
    def accuracy_share(self) -> np.ndarray:
        """The share of missed infections that imperfect tests explain: (N* - N+) / (N* - P).

        It leaves 0 to 1 where false positives outweigh false negatives, and is NaN without cases.
        """
        cases = self.days["cases"].iloc[-1]
        missed = self.unclipped - cases
        return (self.unclipped - self.positives) / np.where((missed != 0) & (cases > 0), missed, np.nan)

    def since(self, first_day: pd.Timestamp | None) -> Self:
        """The first day's new infections take in those of the days left out."""
        first = 0 if first_day is None else int(self.days.index.searchsorted(first_day))
        return replace(
            self,
            days=self.days[first:],
            same_day=self.same_day[first:],
            cumulative=self.cumulative[first:],
            new=np.vstack([self.new[: first + 1].sum(axis=0), self.new[first + 1 :]]),
        )


def region_draws(data: RegionData, last_date: pd.Timestamp, scenarios: Sequence[Melded]) -> Draws:
    """The first scenario is the base case."""
    days, population = data.days_through(last_date), data.population
    cases, tests = days["cases"].to_numpy(), days["tests"].to_numpy()
    positives = correct_for_testing(cases, tests, population, scenarios[0])
    unclipped = correct_for_accuracy(positives, population, scenarios[0])
    same_day = unclipped.clip(cases[:, None], population)
    cumulative = without_falls(same_day)
    by_scenario = [
        correct_for_accuracy(correct_for_testing(cases[-1:], tests[-1:], population, each), population, each)
        for each in scenarios
    ]
    return Draws(
        population=population,
        days=days.assign(
            regions_reporting=1,
            # Clipping reaches a reported figure once it moves the whole of one tail.
            is_clipped=np.maximum((unclipped < same_day).mean(1), (unclipped > same_day).mean(1)) >= TAIL,
        ),
        same_day=same_day,
        cumulative=cumulative,
        new=np.diff(cumulative, axis=0, prepend=0),
        scenarios=np.concatenate(by_scenario).clip(cases[-1], population),
        positives=positives[-1],
        unclipped=unclipped[-1],
    )


def _add(total: np.ndarray | None, part: np.ndarray) -> np.ndarray:
    """Add arrays whose last rows belong together. The shorter counts as zero before its first row."""
    if total is None:
        return part.copy()
    longer, shorter = (total, part) if len(total) >= len(part) else (part.copy(), total)
    longer[-len(shorter) :] += shorter
    return longer


def total_draws(members: Iterable[Draws], totals: Totals) -> Draws:
    """Sum members that end on one day, holding one in memory at a time.

    With ``from_regions``, cumulative infections are sorted before they are added, so that each quantile of
    the sum is the sum of the members' quantiles. New infections are always added draw by draw.
    """
    ranked = ("same_day", "cumulative", "scenarios")
    sums: dict[str, np.ndarray] = {}
    population, days = 0.0, []
    for member in members:
        population += member.population
        days.append(member.days)
        for name in (*ranked, "new", "positives", "unclipped"):
            part = getattr(member, name)
            is_sorted = totals == "from_regions" and name in ranked
            sums[name] = _add(sums.get(name), np.sort(part) if is_sorted else part)
    summed = pd.concat(days).groupby(level=0).sum()
    return Draws(population, summed.astype({"is_carried_forward": bool, "is_clipped": bool}), **sums)
