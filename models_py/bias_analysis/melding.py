"""Bayesian melding (Poole and Raftery 2000) of the priors. It uses no data, so all regions share it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import ndimage, special, stats

from models_py.bias_analysis.priors import Prior
from models_py.bias_analysis.truncated_beta import TruncatedBeta
from models_py.seeds import generator

KERNEL_BINS = 4096
DENSITY_BINS = 100
MIN_MASS = 1e-9
INPUTS = ("symptomatic_share_untested", "symptomatic_positivity_ratio", "mild_positivity_ratio")
OUTPUT = "mild_share_infected"


@dataclass(frozen=True)
class Melded:
    """Equally likely draws of what the correction needs, and how they came about.

    Parameters
    ----------
    untested_positivity_ratio
        Positivity of the untested over that of the tested: u1 alpha + (1 - u1) beta.
    effective_draws
        The effective sample size of the melding weights.
    densities
        Each parameter's density before and after melding.
    """

    untested_positivity_ratio: np.ndarray
    sensitivity: np.ndarray
    specificity: np.ndarray
    effective_draws: float
    densities: pd.DataFrame


def even_uniforms(rng: np.random.Generator, count: int) -> np.ndarray:
    """Three rows of independent uniforms. Scrambled Sobol points leave less noise than random ones."""
    points = stats.qmc.Sobol(3, seed=rng).random_base2((count - 1).bit_length())
    return points[:count].T.clip(1e-12, 1 - 1e-12)


def correlated(first: np.ndarray, second: np.ndarray, correlation: float) -> np.ndarray:
    """Remake the second of two independent uniforms so that a Gaussian copula joins it to the first."""
    return special.ndtr(
        correlation * special.ndtri(first) + np.sqrt(1 - correlation**2) * special.ndtri(second)
    )


def kernel_density(shares: np.ndarray) -> np.ndarray:
    """The Gaussian kernel density of shares at each of them, with twice Silverman's bandwidth."""
    bandwidth = 2 * 0.9 * min(shares.std(ddof=1), stats.iqr(shares) / 1.34) * len(shares) ** -0.2
    binned, edges = np.histogram(shares, KERNEL_BINS, density=True)
    width_in_bins = max(bandwidth / (edges[1] - edges[0]), 1)
    smooth = ndimage.gaussian_filter1d(binned, width_in_bins, mode="constant")
    return np.interp(shares, (edges[:-1] + edges[1:]) / 2, smooth)


def density_table(
    priors: Mapping[str, TruncatedBeta], sample: Mapping[str, np.ndarray], weights: np.ndarray
) -> pd.DataFrame:
    """Densities in equal bins. Parameters outside ``sample`` take no part in melding and keep their prior."""
    tables = []
    for name, prior in priors.items():
        low, high = (0.0, 1.0) if name == OUTPUT else (prior.lower, prior.upper)
        edges = np.linspace(low, high, DENSITY_BINS + 1)
        before = prior.binned_density(edges)
        after = (
            np.histogram(sample[name], edges, weights=weights, density=True)[0] if name in sample else before
        )
        induced = np.histogram(sample[name], edges, density=True)[0] if name == OUTPUT else np.nan
        columns = {"prior_density": before, "induced_density": induced, "melded_density": after}
        tables.append(pd.DataFrame({"parameter": name, "value": (edges[:-1] + edges[1:]) / 2, **columns}))
    return pd.concat(tables, ignore_index=True)


def meld(stated: Mapping[str, Prior], correlation: float, prior_draws: int, draws: int, seed: int) -> Melded:
    """Weight draws of (u1, alpha, beta) by sqrt(q2 / q1) at the phi that they imply, and resample.

    q2 is phi's own prior and q1 the density that the draws induce. Every scenario starts from the same
    uniforms, so scenarios differ by their priors and not by chance. Raise ValueError if nothing can be drawn.
    """
    priors = {name: TruncatedBeta(prior) for name, prior in stated.items()}
    for name, prior in priors.items():
        if not prior.mass >= MIN_MASS:
            raise ValueError(
                f"The prior {name} gives no chance to its range, {prior.lower:g} to {prior.upper:g}. "
                "Move its mean towards the range, or raise its sd."
            )

    rng = generator(seed, "bias_analysis")
    levels = even_uniforms(rng, prior_draws)
    levels[2] = correlated(levels[1], levels[2], correlation)
    sample = {name: priors[name].quantile(row) for name, row in zip(INPUTS, levels, strict=True)}
    symptomatic_share, symptomatic_ratio, mild_ratio = sample.values()
    mild = (1 - symptomatic_share) * mild_ratio
    ratio = mild + symptomatic_share * symptomatic_ratio
    sample[OUTPUT] = mild / ratio

    weights = np.sqrt(priors[OUTPUT].density(sample[OUTPUT]) / kernel_density(sample[OUTPUT]))
    if not weights.sum() > 0:
        raise ValueError(
            f"The priors contradict each other: {', '.join(INPUTS)} imply a {OUTPUT} of "
            f"{sample[OUTPUT].min():.3g} to {sample[OUTPUT].max():.3g}, where its own prior gives no chance. "
            "Widen one of them."
        )

    picks, sensitivity, specificity = even_uniforms(rng, draws)
    return Melded(
        # Resampling by weighted quantile carries the evenness of the picks over to the draws.
        untested_positivity_ratio=np.quantile(ratio, picks, weights=weights, method="inverted_cdf"),
        sensitivity=priors["sensitivity"].quantile(sensitivity),
        specificity=priors["specificity"].quantile(specificity),
        effective_draws=float(weights.sum() ** 2 / (weights**2).sum()),
        densities=density_table(priors, sample, weights),
    )
