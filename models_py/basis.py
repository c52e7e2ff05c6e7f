"""What a region's level rests on in each week, and the caveat that says so.

Survey results have the columns ``region``, ``kind``, ``survey_date`` and ``is_random_sample``, and are those
that the method fitted.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from models_py.totals import MIN_POPULATION_COVERED

OWN, OTHER, ASSUMED = "own surveys", "other surveys", "assumptions"
REACH_WEEKS = 26
# Fewer countries' surveys cannot speak for the others.
FEWEST_LENDERS = 3


def surveys_end(results: pd.DataFrame) -> pd.Timestamp | None:
    """The last date that half of the surveyed regions' results reach, so one cannot speak for many."""
    last = results.groupby("region")["survey_date"].max().sort_values()
    return last.iloc[(len(last) - 1) // 2] if len(last) else None


def no_survey(assumed: str) -> str:
    return f"No survey was fitted, so the level rests on {assumed}."


@dataclass(frozen=True)
class Grounds:
    """A region's basis and caveat in each week. In a caveat, ``{it}`` stands for the region."""

    weeks: pd.DatetimeIndex
    basis: Sequence[str]
    caveats: Sequence[str]
    is_after_last_survey: np.ndarray

    def until(self, last: pd.Timestamp) -> "Grounds":
        kept = slice(self.weeks.searchsorted(last, "right"))
        return Grounds(
            self.weeks[kept], self.basis[kept], self.caveats[kept], self.is_after_last_survey[kept]
        )

    def of_a_part(self, whole: str, opening: str) -> "Grounds":
        """For a place with no survey, which is given a share of this region's infections."""
        basis = [ASSUMED if each == ASSUMED else OTHER for each in self.basis]
        caveats = {each: f"{opening} {each.format(it=whole)}" for each in set(self.caveats)}
        return Grounds(self.weeks, basis, [caveats[each] for each in self.caveats], self.is_after_last_survey)

    def table(self, notes: Mapping[str, np.ndarray] | None = None) -> pd.DataFrame:
        """A row for each run of weeks that are alike. A note comes first in the weeks that it flags."""
        caveats = np.array(self.caveats, object)
        for note, flags in (notes or {}).items():
            caveats[flags] = f"{note} " + caveats[flags]
        first = np.flatnonzero(np.append(True, caveats[1:] != caveats[:-1]))
        return pd.DataFrame(
            {
                "first_week": self.weeks[first],
                "last_week": self.weeks[np.append(first[1:], len(caveats)) - 1],
                "basis": np.array(self.basis)[first],
                "caveat": [caveat.format(it="this place") for caveat in caveats[first]],
            }
        )


@dataclass(frozen=True)
class Surveyed:
    """All the results from which a region may take its level.

    ``assumed`` says what sets it without them, and ends the sentence "Its level rests on ...". If they
    ``are_national``, the regions are countries, which may have surveys of their parts too.
    """

    results: pd.DataFrame
    weeks: pd.DatetimeIndex
    assumed: str
    are_national: bool = False

    @cached_property
    def reach(self) -> pd.DataFrame:
        """By surveyed region and week. Antibodies speak for all earlier weeks, and swabs for those near."""
        dates = self.results["survey_date"].to_numpy("datetime64[D]")[:, None]
        after = (self.weeks.to_numpy("datetime64[D]") - dates).astype(int) / 7
        is_near = (after <= REACH_WEEKS) & (
            (after >= -REACH_WEEKS) | (self.results["kind"] == "antibody").to_numpy(bool)[:, None]
        )
        return pd.DataFrame(is_near).groupby(self.results["region"].to_numpy()).any()

    def grounds(self, people: Mapping[str, float], through: str = "") -> Grounds:
        """Of a region, or of a total whose members have these ``people``.

        ``through`` names the reports by which a level is borrowed, where they are few.
        """
        own = self.results[self.results["region"].isin(people.keys())]
        shares = pd.Series(people, dtype=float) / sum(people.values())
        covered = shares.reindex(self.reach.index, fill_value=0).to_numpy() @ self.reach.to_numpy(float)
        lenders = self.reach.to_numpy(bool).sum(axis=0)
        if self.are_national:
            # A calibration draws on all countries' surveys. It reaches as far as those of several do.
            lenders = (lenders >= np.clip(len(self.reach), 1, FEWEST_LENDERS)).astype(int)
        basis = np.select([covered >= MIN_POPULATION_COVERED, lenders > 0], [OWN, OTHER], ASSUMED).tolist()
        keys = list(zip(basis, lenders.tolist(), (1 - covered).round(2).tolist(), strict=True))
        caveats = {key: self._caveat(own, *key, through, len(people) > 1) for key in set(keys)}
        last = surveys_end(own) or pd.Timestamp.min
        is_after = np.asarray(self.weeks - pd.Timedelta(days=6) > last)
        return Grounds(self.weeks, basis, [caveats[key] for key in keys], is_after)

    def _caveat(
        self, own: pd.DataFrame, basis: str, lenders: int, lacking: float, through: str, is_total: bool
    ) -> str:
        if self.results.empty:
            return no_survey(self.assumed)
        national, regions = ("national ", "countries") if self.are_national else ("", "regions")
        others = "other countries" if self.are_national else _counted(lenders, "other region")
        if basis == OWN:
            rest = f" {regions.title()} with {lacking:.0%} of its people borrow their level." * (lacking > 0)
            whose = f"its {regions}' {national}" if is_total else f"its own {national}"
            return f"The level in {{it}} rests on {_described(own, whose.strip())}.{rest}"
        if basis == ASSUMED:
            dates = f"those of {{it}} are from {span_of(own)}" if len(own) else "{it} has none of its own"
            none = "Few national surveys, if any, are" if self.are_national else "No survey is"
            return (
                f"{none} within {REACH_WEEKS} weeks of this date ({dates}), so the level "
                "rests on assumptions about the share of infections that is reported."
            )
        if is_total and lacking < 1:
            return (
                f"{regions.title()} with {lacking:.0%} of the people in {{it}} have no {national}survey "
                f"for this week, so their level is borrowed from the surveys of {others}."
            )
        lack = (
            f"The {national}surveys of {{it}} are from {span_of(own)}"
            if len(own)
            else f"No {national}survey of {{it}} was fitted"
        )
        way = f", through its {through} alone" if through else ""
        return f"{lack}, so this week's level is borrowed from the surveys of {others}{way}."


def _described(results: pd.DataFrame, whose: str) -> str:
    kinds = " and ".join(
        word
        for kind, word in (("antibody", "antibody"), ("viral", "swab"))
        if (results["kind"] == kind).any()
    )
    count, random = len(results), int(results["is_random_sample"].sum())
    if count == 1:
        sampled = "a random sample" if random else "not known to be a random sample"
    elif random:
        sampled = f"{'all' if random == count else random} of them from random samples"
    else:
        sampled = "none of them known to be from a random sample"
    return f"{_counted(count, 'result')} of {whose} {kinds} surveys ({span_of(results)}), {sampled}"


def span_of(results: pd.DataFrame) -> str:
    dates = results["survey_date"]
    return " to ".join(dict.fromkeys(f"{day:%B %Y}" for day in (dates.min(), dates.max())))


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
