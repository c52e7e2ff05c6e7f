"""The SEIR model, for many runs at once.

All ages mix evenly, so each compartment is the age structure times a share common to all ages. Only the
shares are simulated.
"""

import numpy as np

from models_py.compiled import kernel

LATENT_DAYS = 3.0
INFECTIOUS_DAYS = 5.0
WAITING_STAGES = 3


def simulate(
    seed_share: np.ndarray, delay_days: np.ndarray, log_r: np.ndarray, knots: np.ndarray, days: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return the share resolved (r) by day and run, and each run's attack rate (1 - s) on the last day.

    Parameters
    ----------
    seed_share, delay_days
        For each run, the share exposed on day 0 (e0) and the mean time from infection to death (tau).
    log_r
        ln R by run and knot. It is linear between knots and flat outside them.
    knots, days
        Rising day numbers: of the knots, and of the days to return.
    """
    slopes = np.diff(log_r, axis=1) / np.diff(knots)
    growth = np.ones((len(knots) + 1, len(log_r)))
    growth[1:-1] = np.exp(slopes.T)
    segments = np.searchsorted(knots, np.arange(days[-1]), side="right")
    stage_rate = WAITING_STAGES / (delay_days - LATENT_DAYS - INFECTIOUS_DAYS)
    return _integrate(seed_share, stage_rate, np.exp(log_r[:, 0]), growth, segments, days)


@kernel
def _infection_risk(force: float) -> float:
    """``1 - exp(-force)`` as a ratio of series, which vectorises. Relative error under 1e-8 up to 1."""
    series = 1.0
    for order in range(11, 1, -1):
        series = 1 + series * force * (1 / order)
    return force * series / (1 + force * series)


@kernel
def _integrate(
    seed_share: np.ndarray,
    stage_rate: np.ndarray,
    first_r: np.ndarray,
    growth: np.ndarray,
    segments: np.ndarray,
    days: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    runs = len(seed_share)
    s, e, reproduction = 1 - seed_share, seed_share.copy(), first_r.copy()
    i, h1, h2, h3, r = np.zeros(runs), np.zeros(runs), np.zeros(runs), np.zeros(runs), np.zeros(runs)
    resolved = np.zeros((len(days), runs))
    day = 0
    for row in range(len(days)):
        while day < days[row]:
            daily_growth = growth[segments[day]]
            # Last stage first, so that every flow comes from the previous day's values.
            for run in range(runs):
                rate = stage_rate[run]
                r[run] += rate * h3[run]
                h3[run] += rate * (h2[run] - h3[run])
                h2[run] += rate * (h1[run] - h2[run])
                h1[run] += i[run] / INFECTIOUS_DAYS - rate * h1[run]
            for run in range(runs):
                infected = s[run] * _infection_risk(reproduction[run] * i[run] / INFECTIOUS_DAYS)
                i[run] += e[run] / LATENT_DAYS - i[run] / INFECTIOUS_DAYS
                e[run] += infected - e[run] / LATENT_DAYS
                s[run] -= infected
                reproduction[run] *= daily_growth[run]
            day += 1
        for run in range(runs):
            resolved[row, run] = r[run]
    return resolved, 1 - s
