"""An exact change of variables under which the posterior is nearly a standard normal.

Two scalars would bend it otherwise, so each keeps a coordinate of its own and the rest are whitened given
both. Sigma sets how tightly the path is held. The infectious period moves the path in proportion to
itself, and not to its logit, which has a long tail because the period presses on a bound.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from models_py.compiled import kernel
from models_py.sir.centring import curvature, positive_definite, squares_part
from models_py.sir.coordinates import INFECTIOUS_DAYS, SIGMA, Density

# About the posterior sd of logit(sigma), so that its coordinate is on the same scale as the others.
SIGMA_SCALE = 0.15
CURVATURE_POINTS = 8


@dataclass(frozen=True)
class Whitening:
    """The map ``point = centre + U (z / sqrt(q) + (d (1 - e) + c m) / q)``, with sigma's own z last.

    Here e = (sigma_centre / sigma)^2 and q = 1 - lambda + lambda e. The infectious period lies m, as a
    share of its range, above the centre's.

    Attributes
    ----------
    basis
        U, in single precision so that it stays in the processor's cache. The rounded matrix *is* the
        map, so the change of variables remains exact.
    walk_share
        lambda: the random walk's share of the curvature along each column of U.
    drift, tilt
        d and c: how the mode moves along each column with sigma, and with the infectious period.
    """

    centre: np.ndarray
    basis: np.ndarray
    walk_share: np.ndarray
    drift: np.ndarray
    tilt: np.ndarray

    def points(self, z: np.ndarray) -> np.ndarray:
        """Map draws, one a row, back to the fast coordinates."""
        scaled = np.array([_scaled(row, self.centre, self.walk_share, self.drift, self.tilt) for row in z])
        return self.centre + np.column_stack([scaled @ self.basis.T, SIGMA_SCALE * z[:, SIGMA]])

    def whiten(self, density: Density) -> Density:
        """Return the density of z.

        The two products with U are in single precision, which halves their cost and moves the log density
        by about 1e-5.
        """
        basis, parts = self.basis, (self.centre, self.walk_share, self.drift, self.tilt)

        def whitened(z: np.ndarray) -> tuple[float, np.ndarray]:
            offset = basis.dot(_scaled(z, *parts).astype(np.float32))
            value, gradient = density(_point(self.centre, offset, z[SIGMA]))
            d_scaled = gradient[:SIGMA].astype(np.float32).dot(basis)
            return _pull_back(z, value, d_scaled, gradient[SIGMA], *parts)

        return whitened


def whitening_around(density: Density, points: np.ndarray) -> Whitening:
    """Whiten around the mean of ``points`` (one a row), with the curvature averaged over some of them.

    Solves P U = H U diag(lambda) with U' H U = I, for H the curvature and P the random walk's part of it.
    The average sees the bend at beta = 0, which the curvature at any one point misses or overstates.
    """
    centre, walk = points.mean(axis=0), squares_part(density, SIGMA)
    centre[INFECTIOUS_DAYS] = special.logit(special.expit(points[:, INFECTIOUS_DAYS]).mean())
    sample = points[:: max(1, len(points) // CURVATURE_POINTS)].copy()
    sample[:, SIGMA] = centre[SIGMA]
    whole = np.mean([curvature(density, point) for point in sample], axis=0)
    part = np.mean([curvature(walk, point) for point in sample], axis=0)

    period = len(centre) + INFECTIOUS_DAYS
    is_other = np.arange(len(whole)) != period
    others = np.ix_(is_other, is_other)
    basis, share = np.eye(len(whole)), np.zeros(len(whole))
    share[is_other], basis[others] = linalg.eigh(part[others], positive_definite(whole[others]))

    place = special.expit(sample[:, period])
    drift = -basis.T @ np.mean([walk(point)[1][:SIGMA] for point in points], axis=0)
    tilt = -basis.T @ whole[period] / np.mean(place * (1 - place))
    drift[period] = tilt[period] = 0
    return Whitening(centre, basis.astype(np.float32), np.clip(share, 0, 1), drift, tilt)


@kernel
def _expit(logit: float) -> float:
    return 1 / (1 + math.exp(-logit))


@kernel
def _bends(z: np.ndarray, centre: np.ndarray) -> tuple[float, float]:
    """Return e and m."""
    ratio = _expit(centre[SIGMA]) / _expit(centre[SIGMA] + SIGMA_SCALE * z[SIGMA])
    logit_period = centre[INFECTIOUS_DAYS]
    return ratio * ratio, _expit(logit_period + z[INFECTIOUS_DAYS]) - _expit(logit_period)


@kernel
def _scaled(
    z: np.ndarray, centre: np.ndarray, share: np.ndarray, drift: np.ndarray, tilt: np.ndarray
) -> np.ndarray:
    e, m = _bends(z, centre)
    scaled = np.empty(len(share))
    for j in range(len(share)):
        width = 1 / math.sqrt(1 - share[j] + share[j] * e)
        scaled[j] = (z[j] + (drift[j] * (1 - e) + tilt[j] * m) * width) * width
    return scaled


@kernel
def _point(centre: np.ndarray, offset: np.ndarray, z_sigma: float) -> np.ndarray:
    point = np.empty(len(centre))
    for i in range(len(offset)):
        point[i] = centre[i] + offset[i]
    point[SIGMA] = centre[SIGMA] + SIGMA_SCALE * z_sigma
    return point


@kernel
def _pull_back(
    z: np.ndarray,
    value: float,
    d_scaled: np.ndarray,
    d_logit_sigma: float,
    centre: np.ndarray,
    share: np.ndarray,
    drift: np.ndarray,
    tilt: np.ndarray,
) -> tuple[float, np.ndarray]:
    e, m = _bends(z, centre)
    d_z, d_e, d_m = np.empty(len(z)), 0.0, 0.0
    for j in range(len(share)):
        width = 1 / math.sqrt(1 - share[j] + share[j] * e)
        d_z[j] = d_scaled[j] * width
        narrowing = 0.5 * z[j] * share[j] + (drift[j] + tilt[j] * m * share[j]) * width
        d_e -= (d_z[j] * narrowing + 0.5 * share[j]) * width * width
        d_m += d_z[j] * tilt[j] * width
    product = 1.0  # of the q: one logarithm serves many terms of the Jacobian
    for j in range(len(share)):
        product *= 1 - share[j] + share[j] * e
        if not 1e-100 < product < 1e100:
            value -= 0.5 * math.log(product)
            product = 1.0
    place = _expit(centre[INFECTIOUS_DAYS]) + m
    d_z[INFECTIOUS_DAYS] += d_m * place * (1 - place)
    sigma = _expit(centre[SIGMA] + SIGMA_SCALE * z[SIGMA])
    d_z[SIGMA] = SIGMA_SCALE * (d_logit_sigma - 2 * e * d_e * (1 - sigma))
    return value - 0.5 * math.log(product), d_z
