"""Learn from all countries' surveys how a level follows from reports, and from its own how each departs.

Near any fit this is a linear mixed model. Each round solves that, and weighs each survey by how well it fits.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from models_py.joint.evidence import TAILS, t_weight
from models_py.joint.settings import JointSettings
from models_py.world import assumptions as assumed
from models_py.world.level import Country, Level

# A search has converged when a round moves nothing by the tolerance. The sds wait for the first rounds.
MOST_ROUNDS, PLAIN_ROUNDS, LONGEST_STEP, TOLERANCE = 60, 3, 1.0, 0.005


@dataclass(frozen=True)
class Calibration:
    """``coefficients`` are in the order of `assumptions.COEFFICIENTS`."""

    coefficients: np.ndarray
    covariance: np.ndarray
    sds: Mapping[str, float]
    is_converged: bool


class Departure:
    """One country's own terms, and the weight of each of its surveys, as a search moves them."""

    def __init__(self, level: Level) -> None:
        self.level = level
        self.own, self.weight = np.zeros(len(level.own_groups)), np.ones(len(level.observed))

    def linearise(self, coefficients: np.ndarray, sds: Mapping[str, float]) -> None:
        level, is_other = self.level, ~self.level.is_national
        self.near = level.linearised(coefficients, self.own)
        self.own_sds = np.array([sds.get(group, assumed.OWN_OMICRON_SD) for group in level.own_groups])
        moved = self.near.by_own * self.own_sds
        # By learnt sd: the matrix that makes its errors from white noise, or else their variances.
        self.sources = {name: moved[:, level.own_groups == name] for name in dict.fromkeys(level.own_groups)}
        self.sources["other surveys together"] = sds["other surveys together"] * is_other[:, None]
        self.noises = {
            "national survey": sds["national survey"] ** 2 * level.is_national / self.weight,
            "other survey": sds["other survey"] ** 2 * is_other / self.weight,
        }
        self.noise = sum(self.noises.values(), self.near.sampling / self.weight)
        self.precision = np.linalg.inv(
            sum((each @ each.T for each in self.sources.values()), np.diag(self.noise))
        )
        self.gain = (moved * self.own_sds).T @ self.precision

    def step(self, coefficients: np.ndarray) -> float:
        """Move towards the best fit for these coefficients, and return how far that was."""
        left = self.near.results - self.near.by_term @ coefficients
        self.pull, move = self.precision @ left, self.gain @ left - self.own
        self.own = self.own + _shortened(move)
        square = self.noise * self.pull**2 + 1 - self.noise * np.diag(self.precision)
        self.weight = t_weight(
            square / self.weight, np.where(self.level.is_national, assumed.NATIONAL_TAILS, TAILS)
        )
        return float(abs(move).max())

    def settle(self, calibration: Calibration) -> bool:
        """Find the best fit under a finished calibration, and say whether the search converged."""
        for _ in range(MOST_ROUNDS):
            self.linearise(calibration.coefficients, calibration.sds)
            if self.step(calibration.coefficients) < TOLERANCE:
                return True
        return False


def calibrate(countries: Sequence[Country], settings: JointSettings) -> Calibration:
    mean, sd = np.transpose(list(assumed.COEFFICIENTS.values()))
    departures = [Departure(Level(each, settings)) for each in countries if len(each.surveys)]
    coefficients, sds = mean, dict(assumed.START_SDS)
    for number in range(MOST_ROUNDS):
        information, pull = np.diag(sd**-2), mean / sd**2
        for each in departures:
            each.linearise(coefficients, sds)
            weighted = each.near.by_term.T @ each.precision
            information, pull = (
                information + weighted @ each.near.by_term,
                pull + weighted @ each.near.results,
            )
        covariance = np.linalg.inv(information)
        move = covariance @ pull - coefficients
        coefficients = coefficients + _shortened(move)
        for each in departures:
            each.step(coefficients)
        if number >= PLAIN_ROUNDS:
            before, sds = sds, _learnt_sds(departures, covariance, sds)
            if max(*abs(move), *(abs(sds[name] - before[name]) for name in sds)) < TOLERANCE:
                return Calibration(coefficients, covariance, sds, True)
    return Calibration(coefficients, covariance, sds, False)


def _learnt_sds(
    departures: Sequence[Departure], covariance: np.ndarray, sds: Mapping[str, float]
) -> dict[str, float]:
    """MacKay's update: each sd's sum of squares, over its degrees of freedom."""
    squares, freedom = Counter[str](), Counter[str]()
    for each in departures:
        weighted = each.precision @ each.near.by_term
        left = each.precision - weighted @ covariance @ weighted.T
        for name, source in each.sources.items():
            squares[name] += np.sum((each.pull @ source) ** 2)
            freedom[name] += np.sum(source * (left @ source))
        for name, noise in each.noises.items():
            squares[name] += noise @ each.pull**2
            freedom[name] += noise @ np.diag(left)
    weight = assumed.START_SDS_WEIGHT
    return {
        name: float(np.sqrt((squares[name] * sds[name] ** 2 + weight * start**2) / (freedom[name] + weight)))
        for name, start in assumed.START_SDS.items()
    }


def _shortened(move: np.ndarray) -> np.ndarray:
    return move * LONGEST_STEP / max(abs(move).max(), LONGEST_STEP)
