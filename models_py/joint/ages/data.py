"""Surveys' results by age, and the people that each stands for."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from models_py.joint.ages.assumptions import GROUPS

# Together these name one survey.
SURVEY = ["region", "series", "site", "survey_date"]
OLDEST = 120


@dataclass(frozen=True)
class AgeData:
    """Regions whose ages are unknown are in neither.

    Parameters
    ----------
    results
        With the columns of ``intermediate.int_age_surveys``.
    people
        A row for each region, and a column for each year of age from 0.
    """

    results: pd.DataFrame
    people: pd.DataFrame

    @classmethod
    def of(cls, results: pd.DataFrame, ages: pd.DataFrame, regions: pd.Index) -> Self | None:
        """From the ``population`` of each ``region`` and ``age``. None if there is no result to fit."""
        people = ages[ages["region"].isin(regions)].groupby(["region", "age"])["population"].sum().unstack()
        people = people.reindex(columns=range(OLDEST + 1)).astype(float).fillna(0)
        people = people[(people.to_numpy() @ _membership() > 0).all(axis=1)]
        found = cls(results[results["region"].isin(people.index)].reset_index(drop=True), people)
        # Ages beyond a file's open group have no people of their own.
        return found.keeping(found.sampled.sum(axis=1) > 0)

    def keeping(self, rows: np.ndarray | pd.Series) -> Self | None:
        results = self.results[rows].reset_index(drop=True)
        return replace(self, results=results) if results["is_fitted"].any() else None

    def withholding(self, regions: list[str]) -> Self | None:
        is_fitted = self.results["is_fitted"] & ~self.results["region"].isin(regions)
        return replace(self, results=self.results.assign(is_fitted=is_fitted)) if is_fitted.any() else None

    @property
    def weights(self) -> pd.DataFrame:
        """The share of each region's people in each group."""
        groups = self.people @ pd.DataFrame(_membership(), self.people.columns, list(GROUPS))
        return groups.div(groups.sum(axis=1), axis=0)

    @property
    def sampled(self) -> np.ndarray:
        """By result and group: the region's people of the ages that were sampled."""
        years = np.arange(OLDEST + 1)
        youngest, oldest = (self.results[end].to_numpy(int)[:, None] for end in ("youngest", "oldest"))
        people = self.people.loc[self.results["region"]].to_numpy()
        return (people * ((years >= youngest) & (years <= oldest))) @ _membership()


def pooled(data: AgeData, sizes: np.ndarray) -> tuple[pd.DataFrame, np.ndarray]:
    """One row for a survey's results that lie mostly in one group, and the share of each row in each group.

    Apart, the donors aged 16 to 29 and 30 to 49 would look like two discordant samples of the same people.
    ``sizes`` are the results' effective sizes.
    """
    sampled = data.sampled
    people = sampled.sum(axis=1)
    parts = data.results.assign(
        group=sampled.argmax(axis=1),
        people=people,
        positive=people * data.results["positive_share"],
        variance=people**2 / sizes,
    )
    by_group = parts.groupby([*SURVEY, "group", "is_fitted"])
    rows = by_group.agg(
        {"youngest": "min", "oldest": "max", "is_random_sample": "all", "waning_per_year": "first"}
        | dict.fromkeys(("people", "positive", "variance"), "sum")
    ).reset_index()
    shares = np.zeros((len(rows), len(GROUPS)))
    np.add.at(shares, by_group.ngroup().to_numpy(), sampled)
    rows["positive_share"] = rows.pop("positive") / rows["people"]
    rows["size"] = rows["people"] ** 2 / rows.pop("variance")
    return rows, shares / rows.pop("people").to_numpy()[:, None]


def _membership() -> np.ndarray:
    """By year of age and group."""
    group = np.searchsorted(list(GROUPS.values()), np.arange(OLDEST + 1), "right") - 1
    return np.eye(len(GROUPS))[group]
