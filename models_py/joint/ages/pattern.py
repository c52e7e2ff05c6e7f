"""Fit the groups' ratios to the surveys by age: Gauss-Newton steps, between which the sds are learnt."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import linalg

from models_py.joint.ages import assumptions as assumed
from models_py.joint.ages.split import hazard, with_slopes
from models_py.joint.ages.terms import Key, Keys, Sds, Terms
from models_py.joint.surveys import information_per_person, share_of

MOST_ROUNDS, SETTLED = 30, 0.002


@dataclass(frozen=True)
class Normal:
    """Its precision is ``root @ root.T``. The mean moves by ``pull`` times the shared parameters' change."""

    mean: np.ndarray
    root: np.ndarray
    pull: np.ndarray

    def deviations(self, count: int, rng: np.random.Generator) -> np.ndarray:
        noise = rng.standard_normal((len(self.mean), count))
        return linalg.solve_triangular(self.root, noise, lower=True, trans="T")


@dataclass(frozen=True)
class Pattern:
    """The posterior. ``rows`` has the places of each region's results."""

    shared_terms: Terms
    own_terms: Mapping[str, Terms]
    rows: Mapping[str, np.ndarray]
    shared: Normal
    own: Mapping[str, Normal]
    sds: Sds
    is_converged: bool

    def log_ratios(
        self, region: str, shared: np.ndarray, rng: np.random.Generator, at_results: bool = False
    ) -> np.ndarray:
        """By week, column and group: the mode, then a draw for each of the ``shared`` deviations.

        ``at_results`` gives them as each of the region's results sees them, biases and all.
        """
        own, terms, common = self.own[region], self.own_terms[region], self.shared_terms
        moved = own.pull @ shared + own.deviations(shared.shape[1], rng)
        bases = (
            (common.ratio[self.rows[region]], terms.ratio) if at_results else (common.weekly, terms.weekly)
        )
        return common.ratios(bases[0], _around(self.shared.mean, shared)) + terms.ratios(
            bases[1], _around(own.mean, moved)
        )


def _around(mean: np.ndarray, deviations: np.ndarray) -> np.ndarray:
    """The mean, then draws in pairs either side of it."""
    pairs = np.stack([deviations, -deviations], axis=-1).reshape(len(mean), -1)
    return mean[:, None] + np.pad(pairs, ((0, 0), (1, 0)))


def fit_pattern(results: pd.DataFrame, sampled: np.ndarray, weights: pd.DataFrame, weeks: int) -> Pattern:
    """From what `pooled` gives, with each row's ``time`` and the ``expected`` share of all ages.

    ``weights`` has the groups' shares of each region that is to be estimated.
    """
    places = results.groupby("region").indices
    rows = {region: np.asarray(places.get(region, []), int) for region in weights.index}
    common = Terms.shared(results, weeks)
    terms = {region: Terms.own(results.iloc[own], weeks) for region, own in rows.items()}
    noise_keys = Keys([("noise", name) for name in results["series"]])
    seen, size, is_fitted = (
        results[name].to_numpy(float) for name in ("positive_share", "size", "is_fitted")
    )
    start, mix = np.log(hazard(results["expected"].to_numpy())), weights.loc[results["region"]].to_numpy()

    parts, is_converged = np.zeros((len(results), 1 + 2 * len(assumed.GROUPS))), False
    usual = np.zeros_like(mix)
    sds: Sds = {}
    for done in range(MOST_ROUNDS):
        true, biases = np.split(parts[:, 1:], 2, axis=1)
        unbiased = with_slopes(start + parts[:, 0], true, mix, sampled)[0]
        share = share_of(np.log(hazard(unbiased)) + (sampled * biases).sum(axis=1))
        # At the ratios that regions share. At their own, the fit would inflate the ratio of the most infected
        # group, by which all regions' small terms would then have more effect.
        slopes = np.hstack([with_slopes(start, usual, mix, sampled)[1], sampled])
        error = np.clip((seen - share) / ((1 - share) * hazard(share)), -2, 2)
        noise = noise_keys.sds(sds) ** 2
        variance = noise + 1 / (size * information_per_person(share))
        # Before the first step, every result is far out.
        precision = is_fitted / np.maximum(variance, (error / assumed.OUTLIER) ** 2 * (done > 0))
        step = _Step(common, terms, rows, slopes, error + (slopes * parts).sum(axis=1), precision, sds)
        parts, before = step.parts(), parts
        usual = common.parts(step.shared.mean)[:, 1 : 1 + len(assumed.GROUPS)]
        sds = step.learnt_sds(noise_keys, noise * precision)
        if is_converged := bool(np.sqrt(np.mean((parts - before) ** 2)) < SETTLED):
            break
    return Pattern(common, terms, rows, step.shared, step.own, sds, is_converged)


class _Step:
    """The posterior of the linearised model. Regions meet only in the shared parameters."""

    def __init__(
        self,
        common: Terms,
        terms: Mapping[str, Terms],
        rows: Mapping[str, np.ndarray],
        slopes: np.ndarray,
        values: np.ndarray,
        precision: np.ndarray,
        sds: Sds,
    ) -> None:
        self.common, self.terms, self.rows, self.sds = common, terms, rows, sds
        scale = np.sqrt(precision)
        slopes, self.values = slopes * scale[:, None], values * scale
        self.design = common.design(slopes)
        self.designs = {region: terms[region].design(slopes[own]) for region, own in rows.items()}
        total, pulled = self._precision(self.design, common), self.design.T @ self.values
        alone = {}
        for region, own in rows.items():
            design = self.designs[region]
            root = np.linalg.cholesky(self._precision(design, terms[region]))
            across = design.T @ np.column_stack([self.values[own], self.design[own]])
            solved = linalg.cho_solve((root, True), across, check_finite=False)
            total -= across[:, 1:].T @ solved[:, 1:]
            pulled -= across[:, 1:].T @ solved[:, 0]
            alone[region] = Normal(solved[:, 0], root, -solved[:, 1:])
        root = np.linalg.cholesky(total)
        mean = linalg.cho_solve((root, True), pulled)
        self.shared = Normal(mean, root, np.eye(len(mean)))
        self.own = {
            region: Normal(each.mean + each.pull @ mean, each.root, each.pull)
            for region, each in alone.items()
        }

    def _precision(self, design: np.ndarray, terms: Terms) -> np.ndarray:
        return design.T @ design + np.diag(terms.keys.sds(self.sds) ** -2.0)

    def parts(self) -> np.ndarray:
        values = self.common.parts(self.shared.mean)
        for region, own in self.rows.items():
            values[own] += self.terms[region].parts(self.own[region].mean)
        return values

    def learnt_sds(self, noise: Keys, noise_shares: np.ndarray) -> dict[Key, float]:
        """MacKay's update: each sd's sum of squares over its degrees of freedom, with its start's."""
        sums: dict[Key, np.ndarray] = defaultdict(lambda: np.zeros(2))

        def add(keys: Keys, squares: np.ndarray, freedom: np.ndarray) -> None:
            for key, pair in keys.totals(squares, freedom).items():
                sums[key] += pair

        def add_parameters(terms: Terms, mean: np.ndarray, *roots: np.ndarray) -> None:
            variance = sum((root**2).sum(axis=1) for root in roots)
            add(terms.keys, mean**2, 1 - variance / terms.keys.sds(self.sds) ** 2)

        shared_root = _covariance_root(self.shared.root)
        add_parameters(self.common, self.shared.mean, shared_root)
        residual, leverage = self.values - self.design @ self.shared.mean, np.zeros(len(self.values))
        for region, own in self.rows.items():
            normal, design = self.own[region], self.designs[region]
            own_root = _covariance_root(normal.root)
            add_parameters(self.terms[region], normal.mean, own_root, normal.pull @ shared_root)
            residual[own] -= design @ normal.mean
            # The few shared parameters would add little.
            leverage[own] = ((design @ own_root) ** 2).sum(axis=1)
        add(noise, noise.sds(self.sds) ** 2 * noise_shares * residual**2, noise_shares * (1 - leverage))
        weight = assumed.START_WEIGHT
        return {
            key: float(np.sqrt((squares + weight * assumed.START_SDS[key[0]] ** 2) / (freedom + weight)))
            for key, (squares, freedom) in sums.items()
            if key[0] in assumed.START_SDS
        }


def _covariance_root(precision_root: np.ndarray) -> np.ndarray:
    return np.asarray(linalg.lapack.dtrtri(precision_root, lower=True)[0].T)
