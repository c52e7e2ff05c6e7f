"""A country's draws. Every country gets the same draws of the calibration, so they err together."""

from typing import NamedTuple

import numpy as np
from scipy import special

from models_py.joint.course import in_pairs
from models_py.joint.settings import JointSettings
from models_py.seeds import generator
from models_py.world.calibration import Calibration, Departure
from models_py.world.shape import draw_count


class Drawn(NamedTuple):
    """The arguments of `Level.pressure`. Column 0 is the mode, and pairs either side of it follow."""

    coefficients: np.ndarray
    own: np.ndarray
    moved: np.ndarray


def drawn(departure: Departure, calibration: Calibration, settings: JointSettings, seed: int) -> Drawn:
    """Draw as if it had no survey, and then take back what its surveys would have shown."""
    level, shape, count = departure.level, departure.level.country.shape, draw_count(settings)
    pairs, region = (count + 1) // 2, level.country.region
    shared = np.linalg.cholesky(calibration.covariance) @ even_noise(
        len(calibration.coefficients), pairs, seed
    )
    own = departure.own_sds[:, None] * even_noise(len(departure.own), pairs, seed, region)
    # The shape's level is the calibration's to doubt.
    moved, early = shape.deviations.astype(float), shape.infections * (1 - level.omicron)
    moved -= early @ moved / early.sum()

    if surveys := len(level.observed):
        together, alone = np.split(even_noise(1 + surveys, pairs, seed, region, "surveys"), [1])
        errors = (
            departure.sources["other surveys together"] @ together + np.sqrt(departure.noise)[:, None] * alone
        )
        own -= departure.gain @ (departure.near.by_term @ shared + departure.near.by_own @ own + errors)
    centres = calibration.coefficients, departure.own, np.zeros(len(moved))
    return Drawn(*(in_pairs(*each, count) for each in zip(centres, (shared, own, moved), strict=True)))


def even_noise(rows: int, pairs: int, seed: int, *labels: str) -> np.ndarray:
    """Each row has the half normal's quantiles in a random order, which steadies an interval."""
    rng = generator(seed, "world", *labels)
    sizes = special.ndtri(0.5 + (np.arange(pairs) + 0.5) / pairs / 2)
    return np.array([rng.permutation(sizes) * rng.choice([-1, 1], pairs) for _ in range(rows)])
