"""Each region's people ever infected by age, and predictions of results that were not fitted."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from models_py.basis import surveys_end
from models_py.joint.ages import assumptions as assumed
from models_py.joint.ages.caveats import caveats
from models_py.joint.ages.data import SURVEY, AgeData, pooled
from models_py.joint.ages.pattern import fit_pattern
from models_py.joint.ages.split import group_hazards, hazard, sampled_share
from models_py.joint.ages.terms import Keys
from models_py.joint.assumptions import SEROCONVERSION
from models_py.joint.data import WEEK
from models_py.joint.settings import LEVEL, JointSettings
from models_py.joint.solver import Point
from models_py.joint.surveys import antibody_shares, effective_sizes
from models_py.joint.tables import mode_and_interval
from models_py.results import as_lists, with_bounds
from models_py.seeds import generator

PREDICTION_PAIRS = 300


class Ages:
    """The pattern of ages, given the joint model's best fit."""

    def __init__(self, ages: AgeData, mode: Point, settings: JointSettings, seed: int) -> None:
        data, infections = mode.model.data, np.exp(mode.model.layout.curves(mode.vector))
        self._data, self._seed, self._weights = data, seed, ages.weights
        # Each age group's weighting has a design effect of its own.
        samples = ages.results["series"] + " " + ages.results["youngest"].astype(str)
        sizes = effective_sizes(ages.results.assign(kind="antibody", series=samples))
        rows, self._sampled = pooled(ages, sizes)
        self._rows = rows.assign(
            time=data.position(rows["survey_date"]) - SEROCONVERSION.mean_days / 7,
            expected=antibody_shares(data, infections, rows, settings),
        )
        self._weeks = data.weeks[data.weeks <= rows["survey_date"].max() + (assumed.WEEKS_AFTER + 1) * WEEK]
        self.pattern = fit_pattern(self._rows, self._sampled, self._weights, len(self._weeks))

    @cached_property
    def _fitted(self) -> pd.DataFrame:
        """The fitted results, with a column for each group that says whether they speak of it."""
        covers = pd.DataFrame(self._sampled >= 1 / len(assumed.GROUPS), columns=list(assumed.GROUPS))
        return self._rows.join(covers)[self._rows["is_fitted"]]

    def _deviations(self, pairs: int) -> np.ndarray:
        return self.pattern.shared.deviations(pairs, generator(self._seed, "ages"))

    def tables(
        self, first_infections: Mapping[str, np.ndarray], totals: Mapping[str, Sequence[str]]
    ) -> dict[str, dict[str, pd.DataFrame]]:
        """By region and total, from regions' first infections of shape (weeks, 1 + draws).

        A total has them only if all its members do.
        """
        columns = next(iter(first_infections.values())).shape[1]
        shared, population = self._deviations(columns // 2), self._data.regions["population"]
        known = [region for region in first_infections if region in self._weights.index]
        sizes = self._weights.loc[known].mul(population[known], axis=0)
        infected = {}
        for region in known:
            ratios = self.pattern.log_ratios(region, shared, generator(self._seed, "ages", region))
            first = first_infections[region][: len(self._weeks)].astype(float) / population[region]
            shares = shared_out(first, ratios[:, :columns], self._weights.loc[region].to_numpy())
            infected[region] = (shares * sizes.loc[region].to_numpy()).astype(np.float32)
        wholes = {region: [region] for region in known}
        wholes |= {total: list(members) for total, members in totals.items() if infected.keys() >= {*members}}
        return {
            name: self._tables(members, sum(infected[each] for each in members), sizes.loc[members].sum())
            for name, members in wholes.items()
        }

    def _tables(self, members: list[str], infected: np.ndarray, sizes: pd.Series) -> dict[str, pd.DataFrame]:
        own = self._fitted[self._fitted["region"].isin(members)]
        last = max(filter(None, [surveys_end(self._fitted), len(members) == 1 and surveys_end(own)]))
        weeks = self._weeks[self._weeks < last + (assumed.WEEKS_AFTER + 1) * WEEK]
        people = np.moveaxis(infected[: len(weeks)], -1, 0).reshape(len(sizes) * len(weeks), -1)
        keys = {"age_group": sizes.index.repeat(len(weeks)), "week_ending": np.tile(weeks, len(sizes))}
        estimates = {
            "population": sizes.to_numpy().repeat(len(weeks)),
            **with_bounds("people_infected", mode_and_interval(people)),
            "caveat": [
                text
                for group in sizes.index
                for text in caveats(self._fitted[self._fitted[group]], members, weeks)
            ],
        }
        return {
            "ages": pd.DataFrame(keys | estimates).assign(is_converged=self.pattern.is_converged),
            "age_draws": pd.DataFrame(
                keys | {"people_infected": as_lists(np.rint(people[:, 1:]).astype(np.int32))}
            ),
        }

    def predictions(self, surveys: pd.DataFrame, log_hazards: np.ndarray) -> pd.DataFrame | None:
        """Of the results by age of these surveys, each of which has a row of draws of its overall result."""
        index, shared = pd.MultiIndex.from_frame(surveys[SURVEY]), self._deviations(PREDICTION_PAIRS)
        parts = []
        for region, own in self.pattern.rows.items():
            rows = self._rows.iloc[own]
            survey = index.get_indexer(pd.MultiIndex.from_frame(rows[SURVEY]))
            if not (is_wanted := survey >= 0).any():
                continue
            rng = generator(self._seed, "ages", region)
            ratios = self.pattern.log_ratios(region, shared, rng, at_results=True)[is_wanted, 1:]
            rows, drawn = rows[is_wanted], log_hazards[survey[is_wanted]]
            overall = np.exp(np.minimum(rng.permuted(drawn, axis=1)[:, : ratios.shape[1]], 2.5))
            weights = np.tile(self._weights.loc[region].to_numpy(), (len(rows), 1))
            weights[surveys["is_adults_only"].to_numpy(bool)[survey[is_wanted]], 0] = 0
            hazards = group_hazards(overall, ratios, (weights / weights.sum(axis=1)[:, None])[:, None])
            expected = sampled_share(hazards, self._sampled[own][is_wanted, None])
            noise = Keys([("noise", name) for name in rows["series"]]).sds(self.pattern.sds)[:, None]
            noisy = hazard(expected) * np.exp(noise * rng.standard_normal(expected.shape))
            size = np.maximum(np.rint(rows[["size"]].to_numpy()), 1).astype(int)
            results = rng.binomial(size, -np.expm1(-noisy)) / size
            share = np.median(expected, axis=1)
            lower, upper = np.quantile(results, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=1)
            interval = np.array([share, np.minimum(lower, share), np.maximum(upper, share)])
            parts.append(
                rows[[*SURVEY, "youngest", "oldest", "positive_share"]].assign(
                    age_group=np.array(list(assumed.GROUPS))[rows["group"]],
                    **with_bounds("predicted_share", interval),
                    all_ages_share=-np.expm1(-np.median(overall, axis=1)),
                    interval_level=LEVEL,
                )
            )
        return pd.concat(parts, ignore_index=True) if parts else None


def shared_out(first: np.ndarray, log_ratios: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The share ever infected by week, draw and group, from the share ``first`` infected in each week.

    Each week's go to the groups that are behind their ratios, so that no share falls and all add up.
    """
    ever = first.cumsum(axis=0)
    aims = -np.expm1(-group_hazards(hazard(ever), log_ratios, weights))
    least = assumed.LEAST_HAZARD * (first / np.maximum(1 - ever + first, 1e-9))[..., None]
    shares, so_far = np.empty_like(aims), np.zeros_like(aims[0])
    for week, aim in enumerate(aims):
        floor = least[week] * (1 - so_far)
        behind = np.maximum(aim - so_far - floor, 0)
        spare = (first[week] - floor @ weights) / np.maximum(behind @ weights, 1e-30)
        so_far = shares[week] = so_far + floor + behind * np.clip(spare, 0, 1)[:, None]
    return shares
