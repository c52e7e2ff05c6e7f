"""Delays that start at infection (Lobay et al. 2024)."""

import numpy as np
from scipy import linalg, special

MAX_INCUBATION_DAYS = 21
NEGLIGIBLE_CHANCE = 1e-6


def incubation_pmf(gamma_shape: float, gamma_scale: float) -> np.ndarray:
    """Entry ``k`` is the chance of onset ``k`` days after infection, for 0 to 21. Part days round up."""
    if not (gamma_shape > 0 and gamma_scale > 0):
        raise ValueError(
            f"An incubation period needs a positive shape and scale, not {gamma_shape} and {gamma_scale}."
        )
    cdf = special.gammainc(gamma_shape, np.arange(MAX_INCUBATION_DAYS + 1) / gamma_scale)
    return np.diff(cdf, prepend=0.0) / cdf[-1]


def infection_to_specimen_pmf(incubation: np.ndarray, onset_pmf: np.ndarray) -> np.ndarray:
    """Add the incubation period to each day's delay from onset to specimen (the paper's tau).

    Parameters
    ----------
    incubation
        From :func:`incubation_pmf`.
    onset_pmf
        One row a day, one column a lag. The result starts at the same lag.
    """
    pmf = onset_pmf @ linalg.convolution_matrix(incubation, onset_pmf.shape[1]).T
    pmf[pmf < NEGLIGIBLE_CHANCE] = 0.0
    return pmf / pmf.sum(axis=1, keepdims=True)
