"""An exact change of variables under which the posterior is nearly a standard normal, for every sigma."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from models_py.compiled import kernel
from models_py.sir.centring import curvature, positive_definite, squares_part
from models_py.sir.coordinates import SIGMA, Density

# About the posterior sd of logit(sigma), so that its coordinate is on the same scale as the others.
SIGMA_SCALE = 0.15
CURVATURE_POINTS = 8


@dataclass(frozen=True)
class Whitening:
    """The map ``point = centre + U (z / sqrt(q) + d (1 - e) / q)``, with sigma's own z last.

    Here e = (sigma_centre / sigma)^2 and q = 1 - lambda + lambda e.

    Attributes
    ----------
    basis
        U, in single precision so that it stays in the processor's cache. The rounded matrix *is* the
        map, so the change of variables remains exact.
    walk_share
        lambda: the random walk's share of the curvature along each column of U.
    drift
        d: how the mode moves along each column as sigma changes.
    """

    centre: np.ndarray
    basis: np.ndarray
    walk_share: np.ndarray
    drift: np.ndarray

    def points(self, z: np.ndarray) -> np.ndarray:
        """Map draws, one a row, back to the fast coordinates."""
        return np.array([_point(row, self.centre, self.basis, self.walk_share, self.drift) for row in z])

    def whiten(self, density: Density) -> Density:
        """Return the density of z."""
        parts = (self.centre, self.basis, self.walk_share, self.drift)

        def whitened(z: np.ndarray) -> tuple[float, np.ndarray]:
            return _pull_back(z, *density(_point(z, *parts)), *parts)

        return whitened


def whitening_around(density: Density, points: np.ndarray) -> Whitening:
    """Whiten around the mean of ``points`` (one a row), with the curvature averaged over some of them.

    Solves P U = H U diag(lambda) with U' H U = I, for H the curvature and P the random walk's part of it.
    The average sees the bend at beta = 0, which the curvature at any one point misses or overstates.
    """
    centre, walk = points.mean(axis=0), squares_part(density, SIGMA)
    sample = points[:: max(1, len(points) // CURVATURE_POINTS)].copy()
    sample[:, SIGMA] = centre[SIGMA]
    whole = np.mean([curvature(density, point) for point in sample], axis=0)
    part = np.mean([curvature(walk, point) for point in sample], axis=0)
    share, basis = linalg.eigh(part, positive_definite(whole))
    drift = -basis.T @ np.mean([walk(point)[1][:SIGMA] for point in points], axis=0)
    return Whitening(centre, np.ascontiguousarray(basis, dtype=np.float32), np.clip(share, 0, 1), drift)


@kernel
def _tightening(logit_centre: float, logit_sigma: float) -> float:
    return ((1 + math.exp(-logit_sigma)) / (1 + math.exp(-logit_centre))) ** 2


@kernel
def _point(
    z: np.ndarray, centre: np.ndarray, basis: np.ndarray, share: np.ndarray, drift: np.ndarray
) -> np.ndarray:
    size = len(share)
    point, scaled = centre.copy(), np.empty(size)
    point[size] += SIGMA_SCALE * z[size]
    e = _tightening(centre[size], point[size])
    for j in range(size):
        q = 1 - share[j] + share[j] * e
        scaled[j] = z[j] / math.sqrt(q) + drift[j] * (1 - e) / q
    for i in range(size):
        total = 0.0
        for j in range(size):
            total += basis[i, j] * scaled[j]
        point[i] += total
    return point


@kernel
def _pull_back(
    z: np.ndarray,
    value: float,
    gradient: np.ndarray,
    centre: np.ndarray,
    basis: np.ndarray,
    share: np.ndarray,
    drift: np.ndarray,
) -> tuple[float, np.ndarray]:
    size = len(share)
    logit_sigma = centre[size] + SIGMA_SCALE * z[size]
    e = _tightening(centre[size], logit_sigma)
    d_z = np.zeros(size + 1)
    for i in range(size):
        weight = gradient[i]
        for j in range(size):
            d_z[j] += basis[i, j] * weight
    d_e = 0.0
    for j in range(size):
        q = 1 - share[j] + share[j] * e
        root = math.sqrt(q)
        value -= math.log(root)
        d_e -= (d_z[j] * (0.5 * z[j] * share[j] / root + drift[j] / q) + 0.5 * share[j]) / q
        d_z[j] /= root
    d_z[size] = SIGMA_SCALE * (gradient[size] - 2 * e * d_e / (1 + math.exp(logit_sigma)))
    return value, d_z
