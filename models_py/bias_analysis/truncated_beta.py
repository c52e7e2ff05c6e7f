"""The distribution that a prior describes."""

import numpy as np
from scipy import stats

from models_py.bias_analysis.priors import Prior

# Inverting a Beta is slow, so it is tabulated, most finely in the tails where it bends.
_LEVELS = (1 - np.cos(np.linspace(0, np.pi, 2049))) / 2


class TruncatedBeta:
    """``mass`` is the chance that the uncut Beta gives to the prior's range."""

    def __init__(self, prior: Prior) -> None:
        self.lower, self.upper = prior.lower, prior.upper
        self._beta = stats.beta(*prior.shapes)
        self._below = float(self._beta.cdf(prior.lower))
        self.mass = float(self._beta.cdf(prior.upper)) - self._below

    def quantile(self, levels: np.ndarray) -> np.ndarray:
        table = self._beta.ppf(np.minimum(self._below + _LEVELS * self.mass, 1))
        return np.interp(levels, _LEVELS, table.clip(self.lower, self.upper))

    def density(self, values: np.ndarray) -> np.ndarray:
        is_inside = (values > self.lower) & (values < self.upper)
        density = np.zeros_like(values)
        density[is_inside] = self._beta.pdf(values[is_inside]) / self.mass
        return density

    def binned_density(self, edges: np.ndarray) -> np.ndarray:
        """The mean density in each bin, which is finite even where the density is not."""
        return np.diff(self._beta.cdf(edges.clip(self.lower, self.upper))) / self.mass / np.diff(edges)
