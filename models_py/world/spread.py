"""From the pressure that a country's reports suggest to its infections, which those at risk must limit."""

import numpy as np

from models_py.compiled import kernel


@kernel
def spread(
    pressure: np.ndarray, risks: np.ndarray, kept: float, omicron: np.ndarray, staying: float
) -> tuple[np.ndarray, np.ndarray]:
    """Return infections a head, and the share with antibodies by an assay that misses no recent infection.

    They and ``pressure`` are by week and draw. Before Omicron the pressure is the hazard of the never
    infected. As ``omicron`` goes from 0 to 1, it becomes the infections that there would be if those at risk
    did not run out. ``risks`` and ``kept`` are as in `Immunity`. The share ``staying`` keep their antibodies
    for a week.
    """
    infections, positive = np.empty(pressure.shape), np.empty(pressure.shape)
    for draw in range(pressure.shape[1]):
        never, recent, share = 1.0, 0.0, 0.0
        for week in range(len(pressure)):
            again = risks[week] * max(np.exp(-recent) - never, 0.0)
            hazard = pressure[week, draw] / (1 + omicron[week] * (never + again - 1))
            first = -never * np.expm1(-hazard)
            reinfected = -again / risks[week] * np.expm1(-risks[week] * hazard)
            share = staying * share + first + reinfected * (1 - share / max(1 - never, 1e-12))
            never, recent = never - first, kept * (recent + first + reinfected)
            infections[week, draw], positive[week, draw] = first + reinfected, share
    return infections, positive
