"""How many weeks after an infection it is reported, admitted, dies or shows in a survey."""

from dataclasses import dataclass

import numpy as np
from scipy import special

LAGS = 11
# A delay is taken at the middle of each day. An infection is equally likely at any time of its week.
DAYS = np.arange(7 * (LAGS - 1)) + 0.5
DAYS_TO_WEEKS = np.maximum(1 - np.abs(DAYS / 7 - np.arange(LAGS)[:, None]), 0)


@dataclass(frozen=True)
class Delay:
    """A gamma distribution."""

    mean_days: float
    sd_days: float

    @property
    def shape(self) -> float:
        return (self.mean_days / self.sd_days) ** 2

    def reached(self, days: np.ndarray) -> np.ndarray:
        """The chance that the delay is ``days`` or less."""
        return special.gammainc(self.shape, np.maximum(days, 0) * self.shape / self.mean_days)

    def by_week(self, log_stretch: float) -> tuple[np.ndarray, np.ndarray]:
        """The chance of each lag in weeks when the delay is stretched, and its slope in ``log_stretch``."""
        scaled = DAYS * self.shape / (self.mean_days * stretch(log_stretch))
        chance = special.softmax((self.shape - 1) * np.log(DAYS) - scaled)
        slope = chance * (scaled - chance @ scaled) / np.cosh(log_stretch) ** 2
        return DAYS_TO_WEEKS @ chance, DAYS_TO_WEEKS @ slope


def stretch(log_stretch: np.ndarray | float) -> np.ndarray:
    """Within a factor of e: unbounded, the delay of a sharp series shrinks to less than an incubation."""
    return np.exp(np.tanh(log_stretch))
