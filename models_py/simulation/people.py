"""Who was infected how often and when, in daily cohorts that move as `omicron.spread` moves their sum."""

import numpy as np

from models_py.simulation.epidemic import Epidemic
from models_py.simulation.omicron import waning_rate_of

RECENT_DAYS = 26 * 7


def followed(place: Epidemic, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """By the end of each day: the people infected in the last 26 weeks, and those infected twice or more.

    Reinfections fall evenly on the partly protected of one place, so a sum of regions needs each followed.
    """
    again, days, waning_rate = place.reinfections, len(place.infections), waning_rate_of(seed)
    # The rows are those infected once and more often, and a column is the day of their last infection.
    partly, protected = np.zeros((2, 2, days))
    partly[0, 0] = place.seed_infections
    recently, reinfected = np.empty((2, days))
    for day in range(days):
        at_risk = partly.sum()
        if again[day] > at_risk:
            # A county is given its reinfections by its exposure alone, which may overcome protection.
            protected *= max(1 - (again[day] - at_risk) / protected.sum(), 0)
        waned = waning_rate * protected
        partly = partly * (1 - again[day] / max(at_risk, again[day])) + waned
        protected -= waned
        partly[0, day] += place.infections[day] - place.omicron_infections[day]
        protected[:, day] = place.omicron_infections[day] - again[day], again[day]
        people = partly + protected
        recently[day], reinfected[day] = people[:, max(day + 1 - RECENT_DAYS, 0) :].sum(), people[1].sum()
    return recently, reinfected
