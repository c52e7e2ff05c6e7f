"""Given the share of all ages and the groups' ratios, each group's share. Groups are on the last axis."""

import numpy as np

STEPS = 4


def hazard(share: np.ndarray) -> np.ndarray:
    """The cumulative hazard at which this share has been infected."""
    return -np.log1p(-np.clip(share, 1e-12, 1 - 1e-9))


def group_hazards(overall: np.ndarray, log_ratios: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Hazards in these ratios, under which groups of these ``weights`` have the ``overall`` hazard together.

    The overall hazard is concave in their common factor, so Newton's method climbs to it from below.
    """
    ratios = np.exp(log_ratios)
    factor = overall / (weights * ratios).sum(axis=-1)
    for _ in range(STEPS):
        spared = weights * np.exp(overall[..., None] - factor[..., None] * ratios)
        total = spared.sum(axis=-1)
        factor = factor + np.log(total) * total / (spared * ratios).sum(axis=-1)
    return np.maximum(factor, 0)[..., None] * ratios


def sampled_share(hazards: np.ndarray, sampled: np.ndarray) -> np.ndarray:
    """Among people of whom the shares ``sampled`` are in each group."""
    return -(sampled * np.expm1(-hazards)).sum(axis=-1)


def with_slopes(
    log_overall: np.ndarray, log_ratios: np.ndarray, weights: np.ndarray, sampled: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """`sampled_share`, and the slopes of its log hazard: in ``log_overall``, then in each log ratio."""
    overall = np.exp(np.minimum(log_overall, 2.5))
    hazards = group_hazards(overall, log_ratios, weights)
    share = np.clip(sampled_share(hazards, sampled), 1e-9, 1 - 1e-9)
    moves = hazards * np.exp(-hazards)
    own, whole = sampled * moves / ((1 - share) * hazard(share))[:, None], weights * moves
    by_factor = own.sum(axis=1) / whole.sum(axis=1)
    return share, np.column_stack([by_factor * overall * np.exp(-overall), own - by_factor[:, None] * whole])
