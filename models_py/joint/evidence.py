"""What the solver needs to know of a set of observations, near one value of the parameters."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import sparse

from models_py.joint.keys import Groups, Sds
from models_py.joint.noise import Run

# The degrees of freedom of the loss, which is that of a t distribution in the signed root deviance.
TAILS = 4.0


def t_loss(square: np.ndarray, tails: np.ndarray | float) -> float:
    with np.errstate(all="ignore"):
        return float(np.sum((tails + 1) / 2 * np.log1p(square / tails)))


def t_weight(square: np.ndarray, tails: np.ndarray | float) -> np.ndarray:
    """Near 1 for an ordinary observation, and near 0 for a dump."""
    return (tails + 1) / (tails + square)


def t_curvature(square: np.ndarray, tails: np.ndarray | float) -> np.ndarray:
    """Heavy tails tell less than their weights alone suggest."""
    return t_weight(square, tails) * (tails + 1) / (tails + 3)


@dataclass(frozen=True)
class Slopes:
    """``matrix``, with each row multiplied by its ``factor``, and times ``then`` if there is one."""

    factor: np.ndarray
    matrix: sparse.csr_array
    then: sparse.csr_array | None = None

    def carry(self, pull: np.ndarray) -> np.ndarray:
        carried = (pull * self.factor) @ self.matrix
        return carried if self.then is None else carried @ self.then

    @property
    def product(self) -> sparse.csr_array:
        values = self.matrix.data * np.repeat(self.factor, np.diff(self.matrix.indptr))
        scaled = sparse.csr_array((values, self.matrix.indices, self.matrix.indptr), self.matrix.shape)
        return scaled if self.then is None else scaled @ self.then


@dataclass(frozen=True)
class Evidence:
    """One entry an observation. Each has a predictor: a log mean, or a log cumulative hazard.

    Parameters
    ----------
    slopes
        They add up to the predictors' slopes in the parameters.
    score, information
        The slope of half the deviance in the predictor, and its expected curvature. Both are 0 if unfitted.
    noise_share
        How much of the observation's variance is the learnt sd of its group, not sampling.
    """

    predictor: np.ndarray
    slopes: tuple[Slopes, ...]
    deviance: np.ndarray
    score: np.ndarray
    information: np.ndarray
    noise_share: np.ndarray
    tails: np.ndarray | float = TAILS

    @property
    def loss(self) -> float:
        return t_loss(self.deviance, self.tails)

    @property
    def weight(self) -> np.ndarray:
        return t_weight(self.deviance, self.tails)

    @property
    def curvature(self) -> np.ndarray:
        return self.information * t_curvature(self.deviance, self.tails)

    @property
    def gradient(self) -> np.ndarray:
        return self.carry(self.weight * self.score)

    def carry(self, pull: np.ndarray) -> np.ndarray:
        """Slopes in the parameters, from slopes in the predictors."""
        return np.sum([part.carry(pull) for part in self.slopes], axis=0)

    @property
    def jacobian(self) -> sparse.csr_array:
        largest, *rest = (part.product for part in self.slopes)
        return largest + sum(rest[1:], rest[0])


class Observations(Protocol):
    """All that the solver asks of a kind of observation. `Model.observations` holds each under its name.

    Every array has one entry a row. A row may depend on the shared parameters and on one region's own.
    """

    @property
    def groups(self) -> Groups:
        """The learnt sd of each row's noise."""

    @property
    def runs(self) -> list[Run]:
        """The rows, named by what they are about, so that each keeps its random numbers."""

    def evidence(self, vector: np.ndarray, sds: Sds) -> Evidence:
        """How well ``vector``, which holds every parameter, explains each row."""
