"""Find the posterior's mode, learn the sds, and draw from the normal approximation there.

The learnt sds, the correction and the mode depend on each other, so they are updated in turn. Every refresh
starts from the same values and takes the same rounds, so that a further week hardly moves earlier years.

Years without surveys can have several modes, and the draws describe only the one that is found. From other
starts, Arizona's 2024 moved by a third to a half, and Michigan's and Pennsylvania's by about a fifth.
"""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from models_py.joint.arrow import Arrow
from models_py.joint.borrowing import borrowed_sds, widen
from models_py.joint.correction import tilt_of
from models_py.joint.evidence import TAILS, t_curvature, t_loss, t_weight
from models_py.joint.fixed_point import Accelerator
from models_py.joint.keys import Key, Sds
from models_py.joint.model import Model
from models_py.joint.noise import white_noise
from models_py.joint.variances import MOST_CHANGE, learnt_sds, start_sd

# The first steps take the observations as this much noisier, so that none is written off as a dump too soon.
WARM_UP = (6.0, 3.0, 1.5)
PROBES, TILT_DAMPING = 24, 0.4
# The first rounds move too far for the later ones to be extrapolated from them.
PLAIN_ROUNDS = 2
# An sd's change of a tenth counts as much as a move of the mode by one posterior sd.
SD_WEIGHT = 10.0
MOST_FACTORINGS, STEPS_PER_FACTORING, LONGEST_STEP = 25, 12, 3.0
# The squared distance to the mode, in posterior sds, that counts as converged: this much, and more by size.
TOLERANCE, TOLERANCE_PER_PARAMETER = 0.005, 2e-6


@dataclass(frozen=True)
class Effort:
    """The rounds that learn the sds, the most steps in each, and the share of the tolerance to aim at.

    By default the search goes well past convergence. A tenth of a posterior sd is nothing beside the
    interval, but may be 3% of a year's infections, by which one refresh would then differ from the next.
    """

    rounds: int = 10
    steps: int = 10
    aim: float = 0.002


class Point:
    """The objective, minus the log posterior up to a constant, at one value of the parameters.

    ``vector`` has shape (parameters,). So has ``tilt``, the slope that `models_py.joint.correction` adds.
    """

    def __init__(self, model: Model, vector: np.ndarray, sds: Sds, tilt: np.ndarray | float = 0.0) -> None:
        self.model, self.vector, self.sds, self.tilt = model, vector, sds, tilt
        prior = model.layout.prior
        self._prior_sd = prior.sd(sds)
        self.residual = (prior.matrix @ vector - prior.mean) / self._prior_sd
        with np.errstate(all="ignore"):
            self.evidence = {name: each.evidence(vector, sds) for name, each in model.observations.items()}
        square, is_heavy = self.residual**2, prior.is_heavy_tailed
        self.weight = np.where(is_heavy, t_weight(square, TAILS), 1)
        self.loss = square[~is_heavy].sum() / 2 + t_loss(square[is_heavy], TAILS) + np.sum(tilt * vector)
        self.loss += sum(each.loss for each in self.evidence.values())

    @cached_property
    def gradient(self) -> np.ndarray:
        of_prior = (self.weight * self.residual / self._prior_sd) @ self.model.layout.prior.matrix
        return sum((each.gradient for each in self.evidence.values()), of_prior + self.tilt)

    def curvature(self) -> Arrow:
        """Its rows are the prior's and then the observations', each scaled to variance 1."""
        prior = self.model.layout.prior
        of_prior = np.where(prior.is_heavy_tailed, t_curvature(self.residual**2, TAILS), 1)
        parts = [(np.sqrt(of_prior) / self._prior_sd, prior.matrix)]
        parts += [(np.sqrt(each.curvature), each.jacobian) for each in self.evidence.values()]
        rows = sparse.vstack([matrix for _, matrix in parts], format="csr")
        rows.data *= np.repeat(np.concatenate([scale for scale, _ in parts]), np.diff(rows.indptr))
        return Arrow(rows, self.model.layout)


@dataclass(frozen=True)
class Posterior:
    mode: Point
    curvature: Arrow
    is_converged: bool

    @cached_property
    def borrowed_sds(self) -> np.ndarray:
        return borrowed_sds(self.mode.model, self.mode.vector, self.mode.evidence)

    def deviations(self, count: int, seed: int, purpose: str = "draws") -> np.ndarray:
        """Draws less the mode, of shape (parameters, count).

        Each is the mode's response to noise in every row, and in borrowed levels.
        """
        model, rows = self.mode.model, self.curvature.rows
        deviations = np.empty((model.layout.size, count), np.float32)
        for start in range(0, count, 100):
            noise = white_noise(model.runs, min(100, count - start), seed, f"{purpose} {start}")
            deviations[:, start : start + 100] = self.curvature.solve(rows.T @ noise)
        if self.borrowed_sds.any():
            widen(deviations, model, self.borrowed_sds, seed, purpose)
        return deviations


def solve(model: Model, effort: Effort | None = None) -> Posterior:
    effort, sds, vector = effort or Effort(), model.start_sds, model.start
    tolerance = _tolerance(model)
    for factor in WARM_UP:
        point = Point(model, vector, {key: sd * factor if key.is_noise else sd for key, sd in sds.items()})
        curvature = point.curvature()
        vector = _descend(point, curvature, effort.steps, 10 * tolerance)[0].vector
    point, accelerator = Point(model, vector, sds), Accelerator()
    noise = np.sign(white_noise(model.runs, PROBES, 0, "probes"), dtype=float)
    for number in range(effort.rounds):
        point = _descend(point, curvature, effort.steps, tolerance / 4)[0]
        curvature = point.curvature()
        point = _relearnt(point, curvature, noise, accelerator if number >= PLAIN_ROUNDS else Accelerator())
    return finished(point, curvature, effort.aim)


def finished(point: Point, curvature: Arrow, aim: float = Effort.aim) -> Posterior:
    """Go on to the mode with the point's sds and tilt, from a curvature that was found near it."""
    tolerance = _tolerance(point.model)
    for _ in range(MOST_FACTORINGS):
        point, distance = _descend(point, curvature, STEPS_PER_FACTORING, aim * tolerance)
        curvature = point.curvature()
        if distance < aim * tolerance:
            break
    return Posterior(point, curvature, distance < tolerance)


def _tolerance(model: Model) -> float:
    return TOLERANCE + TOLERANCE_PER_PARAMETER * model.layout.size


def _relearnt(point: Point, curvature: Arrow, noise: np.ndarray, accelerator: Accelerator) -> Point:
    """One round's new sds and tilt. Both depend on the mode, which depends on them."""
    model, pulls = point.model, curvature.rows.T @ noise
    learnt = _learn(point, np.mean((noise - curvature.rows @ curvature.solve(pulls)) ** 2, axis=1))
    before, after = (np.log([sds[name] for name in learnt]) for sds in (point.sds, learnt))
    tilt = np.broadcast_to(point.tilt, point.vector.shape)[: model.layout.shared.size]
    gap = -tilt
    if model.surveys and model.surveys.is_fitted.any():
        gap += tilt_of(model.surveys, point.evidence["surveys"], point.vector, point.sds, curvature, pulls)
    logs, tilt = np.split(
        accelerator.mixed(
            np.append(after, tilt + TILT_DAMPING * gap),
            np.append(SD_WEIGHT * (after - before), curvature.standardised(gap)),
        ),
        [len(learnt)],
    )
    most = np.log(MOST_CHANGE)
    learnt = dict(zip(learnt, np.exp(np.clip(logs, after - most, after + most)).tolist(), strict=True))
    return Point(
        model, point.vector, _capped(model, learnt), np.pad(tilt, (0, model.layout.size - len(tilt)))
    )


def _descend(point: Point, curvature: Arrow, steps: int, tolerance: float) -> tuple[Point, float]:
    """L-BFGS steps that start from the Gauss-Newton curvature, which costs many times what a step does.

    Return the point, and the last squared distance to the mode that was measured.
    """
    history: list[tuple[np.ndarray, np.ndarray]] = []
    distance = np.inf
    for _ in range(steps):
        step = -_inverse_curvature_times(point.gradient, curvature, history)
        if (distance := float(-step @ point.gradient)) < tolerance:
            break
        step *= min(1, LONGEST_STEP / abs(step).max())
        for _ in range(20):
            trial = Point(point.model, point.vector + step, point.sds, point.tilt)
            if trial.loss < point.loss + 1e-4 * step @ point.gradient:
                break
            step /= 2
        else:
            break
        change = trial.gradient - point.gradient
        if step @ change > 0.05 * -step @ point.gradient:
            history.append((step, change))
        point = trial
    return point, distance


def _inverse_curvature_times(
    vector: np.ndarray, curvature: Arrow, history: list[tuple[np.ndarray, np.ndarray]]
) -> np.ndarray:
    if not history:
        return curvature.solve(vector)
    step, change = history[-1]
    along = step @ vector / (step @ change)
    earlier = _inverse_curvature_times(vector - along * change, curvature, history[:-1])
    return earlier + step * (along - change @ earlier / (step @ change))


def _learn(point: Point, left: np.ndarray) -> dict[Key, float]:
    """A row's degree of freedom is the mean square of what least squares leaves of white noise in it."""
    model = point.model
    kinds = [(model.layout.prior.groups, point.weight * point.residual**2, np.ones_like(point.residual))]
    for name, each in point.evidence.items():
        kinds.append((model.observations[name].groups, each.weight * each.deviance, each.noise_share))
    squares, freedom = Counter[Key](), Counter[Key]()
    for groups, square, share in kinds:
        own, left = np.split(left, [len(square)])
        squares.update(groups.totals(share * square))
        freedom.update(groups.totals(share * own))
    return _capped(model, learnt_sds(point.sds, squares, freedom))


def _capped(model: Model, sds: dict[Key, float]) -> dict[Key, float]:
    return sds | {name: min(sds[name], start_sd(name)) for name in model.capped}
