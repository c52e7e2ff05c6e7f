"""How a stream's reports scatter about their mean.

Each function takes the reports, their means and the learnt sd of their noise on the log scale, all by row.
It returns the deviance, score, information and noise share of `Evidence`, for a predictor of the log mean.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from models_py.streams import Likelihood

Terms = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


def negative_binomial(count: np.ndarray, mean: np.ndarray, sd: np.ndarray) -> Terms:
    """The variance is ``mean + (sd * mean) ** 2``. A cleaned count need not be whole."""
    size = sd**-2
    half = special.xlogy(count, count / mean) - (count + size) * np.log1p((count - mean) / (mean + size))
    dispersion = 1 + mean / size
    return np.maximum(2 * half, 0), (mean - count) / dispersion, mean / dispersion, mean / (mean + size)


LIKELIHOODS: dict[Likelihood, Callable[[np.ndarray, np.ndarray, np.ndarray], Terms]] = {
    "negative binomial": negative_binomial
}
