"""Learn each sd from its rows' sum of squares and degrees of freedom (MacKay's update), under a prior."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import special

from models_py.joint import assumptions as assumed
from models_py.joint.keys import Key, Sds

# In one round an sd changes by this factor at most.
MOST_CHANGE = 1.6


def start_sd(key: Key) -> float:
    return assumed.START_SDS[key.kind]


def learnt_sds(sds: Sds, squares: Mapping[Key, float], freedom: Mapping[Key, float]) -> dict[Key, float]:
    """``squares`` are in units of ``sds``. A drift's eras lean on each other."""

    def best(keys: Sequence[Key], median: float, log_sd: float) -> float:
        """The mode of a log sd under its normal prior. Wright's omega solves ``w + log(w) = z``."""
        total = max(sum(squares[key] * sds[key] ** 2 for key in keys), 1e-300)
        least = np.log(median) - log_sd**2 * sum(freedom[key] for key in keys)
        return float(np.exp(least + special.wrightomega(np.log(2 * log_sd**2 * total) - 2 * least) / 2))

    learnt = {}
    for key, sd in sds.items():
        eras = [each for each in sds if each.kind == key.kind == "drift" and each.subject == key.subject]
        found = best(eras or [key], start_sd(key), assumed.LOG_SD_OF_SDS)
        if len(eras) > 1:
            found = best([key], found, assumed.LOG_SD_BETWEEN_ERAS)
        learnt[key] = float(np.clip(found, sd / MOST_CHANGE, sd * MOST_CHANGE))
    return learnt
