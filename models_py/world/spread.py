"""From the pressure that a country's reports suggest to its infections, which those at risk must limit."""

import numpy as np

from models_py.compiled import kernel


@kernel
def spread(
    pressure: np.ndarray,
    least: np.ndarray,
    omicron: np.ndarray,
    risks: np.ndarray,
    kept: float,
    uneven: float,
    staying: float,
) -> tuple[np.ndarray, np.ndarray]:
    """Return infections a head, and the share with antibodies by an assay that misses no recent infection.

    Parameters
    ----------
    pressure
        By week and draw, as the results are. Before Omicron the hazard is the pressure times the never
        infected to the power ``uneven``. From then on the pressure is the infections that there would be if
        those at risk did not run out.
    least, omicron
        By week: a soft floor to infections a head, and how far Omicron has taken over.
    risks, kept
        As in `Immunity`.
    staying
        The share who keep their antibodies for a week.
    """
    infections, positive = np.empty(pressure.shape), np.empty(pressure.shape)
    for draw in range(pressure.shape[1]):
        never, recent, share = 1.0, 0.0, 0.0
        for week in range(len(pressure)):
            again = risks[week] * max(np.exp(-recent) - never, 0.0)
            at_risk = max(never + again, 1e-6)
            exposed = omicron[week] / at_risk
            if omicron[week] < 1:
                exposed += (1 - omicron[week]) * never**uneven
            hazard = np.sqrt((pressure[week, draw] * exposed) ** 2 + (least[week] / at_risk) ** 2)
            first = -never * np.expm1(-hazard)
            reinfected = -again / risks[week] * np.expm1(-risks[week] * hazard)
            share = staying * share + first + reinfected * (1 - share / max(1 - never, 1e-12))
            never, recent = never - first, kept * (recent + first + reinfected)
            infections[week, draw], positive[week, draw] = first + reinfected, share
    return infections, positive
