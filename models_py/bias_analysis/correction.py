"""The two corrections. Counts are cumulative, one a day; results have a row a day and a column a draw."""

import numpy as np

from models_py.bias_analysis.melding import Melded


def correct_for_testing(
    cases: np.ndarray, tests: np.ndarray, population: float, melded: Melded
) -> np.ndarray:
    """N+, the positives had everyone been tested: P + (N - T) (P / T) (u1 alpha + (1 - u1) beta)."""
    untested_at_same_positivity = (population - tests) * cases / tests
    return cases[:, None] + np.outer(untested_at_same_positivity, melded.untested_positivity_ratio)


def correct_for_accuracy(positives: np.ndarray, population: float, melded: Melded) -> np.ndarray:
    """N*, the infections behind those positives: (N+ - (1 - Sp) N) / (Se + Sp - 1). Not clipped."""
    return (positives - (1 - melded.specificity) * population) / (melded.sensitivity + melded.specificity - 1)


def without_falls(cumulative: np.ndarray) -> np.ndarray:
    """Lower each day to the least of the days from it on, so that the last day stands and none falls.

    A fall comes from a drop in positivity, as when negative results are first reported. The later figure
    rests on more tests, so it is the earlier one that gives way.
    """
    return np.minimum.accumulate(cumulative[::-1], axis=0)[::-1]
