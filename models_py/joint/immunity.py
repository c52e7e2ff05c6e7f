"""How many of each week's infections are first infections, and on whom the others fall.

The never infected are fully at risk, the recently infected not at all, and the rest by a share rho.
Arrays have weeks on their first axis, and hold shares of the population.

With N never infected and M recently infected at the start of a week of i infections, the hazard is

    h = i / (a + b exp(-i / (2 (a + b)))),  where a = rho exp(-M - i / 2) and b = (1 - rho) N

Everyone is taken to be equally exposed. Real reinfections are more concentrated, so fewer people will have
had two or more than `Immunity.people` gives. No survey of reinfection is fitted.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from models_py.compiled import kernel
from models_py.joint.calendar import Calendar
from models_py.joint.data import JointData
from models_py.joint.settings import JointSettings

# Someone is recently infected for so many weeks, of which the first is that of the infection.
RECENT_WEEKS = 26


@dataclass(frozen=True)
class Immunity:
    """``risks`` has each week's rho. The share ``kept`` of the recently infected stay so for a week."""

    risks: np.ndarray
    kept: float

    @classmethod
    def of(cls, data: JointData, settings: JointSettings) -> Self:
        return cls.over(data.weeks, data.calendar, settings)

    @classmethod
    def over(cls, weeks: pd.DatetimeIndex, calendar: Calendar, settings: JointSettings) -> Self:
        share = calendar.elapsed("Omicron takes over", weeks)
        before, after = settings.reinfection_risk, settings.omicron_reinfection_risk
        return cls(before + (after - before) * share, float(np.exp(-7 / settings.protected_days)))

    def first_infections(
        self, infections: np.ndarray, amend: Callable[[int, np.ndarray, np.ndarray], np.ndarray] | None = None
    ) -> np.ndarray:
        """The hazard is the week's infections over those at risk in mid-week.

        ``amend`` may replace each week's result. It is given the week, the result and the never infected.
        """
        first, never, recent = (
            np.empty_like(infections),
            np.ones_like(infections[0]),
            np.zeros_like(infections[0]),
        )
        for week, (infected, risk) in enumerate(zip(infections, self.risks.tolist(), strict=False)):
            again, fresh = risk * np.exp(-recent - infected / 2), (1 - risk) * never
            hazard = infected / (again + fresh * np.exp(-infected / (again + fresh) / 2))
            first[week] = -never * np.expm1(-hazard)
            if amend:
                first[week] = amend(week, first[week], never)
            never, recent = never - first[week], self.kept * (recent + infected)
        return first

    def people(self, infections: np.ndarray, first: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Those infected recently, and those infected twice or more, from one place's weeks and draws.

        They are in the units of ``infections``. A total's are the sum of its members', whose waves differ.
        """
        infections, first = (np.ascontiguousarray(each, np.float32) for each in (infections, first))
        return _people(infections, first, self.kept)


@kernel
def _people(infections: np.ndarray, first: np.ndarray, kept: float) -> tuple[np.ndarray, np.ndarray]:
    """Follow groups that overlap: those last infected in each recent week, just once, and ever.

    Each has protected and exposed people. Reinfections fall evenly on the exposed, and on the protected only
    if the exposed run out.
    """
    once, ever, draws = RECENT_WEEKS, RECENT_WEEKS + 1, infections.shape[1]
    protected, exposed = np.zeros((ever + 1, draws)), np.zeros((ever + 1, draws))
    recently, reinfected, twice = np.empty_like(first), np.empty_like(first), np.zeros(draws)
    of_exposed, of_protected, total = np.empty(draws), np.empty(draws), np.empty(draws)
    for week in range(len(infections)):
        newest = week % RECENT_WEEKS
        for draw in range(draws):
            wanted = max(infections[week, draw] - first[week, draw], 0)
            at_risk, safe = exposed[ever, draw], protected[ever, draw]
            of_exposed[draw] = min(wanted / max(at_risk, 1e-20), 1)
            of_protected[draw] = min(max(wanted - at_risk, 0) / max(safe, 1e-20), 1)
            twice[draw] += of_exposed[draw] * exposed[once, draw] + of_protected[draw] * protected[once, draw]
            total[draw] = first[week, draw] + min(wanted, at_risk + safe)
        for group in range(ever + 1):
            for draw in range(draws):
                safe = protected[group, draw] * (1 - of_protected[draw])
                protected[group, draw] = kept * safe
                exposed[group, draw] = exposed[group, draw] * (1 - of_exposed[draw]) + (1 - kept) * safe
        protected[newest], exposed[newest] = 0, 0
        for group in (newest, once, ever):
            for draw in range(draws):
                joining = first[week, draw] if group == once else total[draw]
                protected[group, draw] += kept * joining
                exposed[group, draw] += (1 - kept) * joining
        total[:] = 0
        for group in range(RECENT_WEEKS):
            for draw in range(draws):
                total[draw] += protected[group, draw] + exposed[group, draw]
        for draw in range(draws):
            recently[week, draw], reinfected[week, draw] = total[draw], twice[draw]
    return recently, reinfected


@kernel
def histories(infections: np.ndarray, risks: np.ndarray, kept: float) -> np.ndarray:
    """`Immunity.first_infections` with its slopes, for ``infections`` of shape (regions, weeks).

    Return shape (regions, weeks, 6): infections, reinfections over the ever infected, 1 over the ever
    infected, and the slopes of a week's first infections in its infections, the never infected and the
    recently infected.
    """
    weekly = np.empty((*infections.shape, 6))
    for region in range(len(infections)):
        ever, recent = 0.0, 0.0
        for week, infected in enumerate(infections[region]):
            risk, never = risks[week], 1 - ever
            again, fresh = risk * np.exp(-recent - infected / 2), (1 - risk) * never
            guess = infected / (again + fresh)
            spared = np.exp(-guess / 2)
            at_risk = again + fresh * spared
            hazard = infected / at_risk
            caught = -np.expm1(-hazard)
            by_hazard = never * (1 - caught)
            by_at_risk = -by_hazard * hazard / at_risk
            by_guess = -by_at_risk * fresh * spared / 2 / (again + fresh)
            by_recent = -again * (by_at_risk - by_guess * guess)
            by_never = caught + (1 - risk) * (by_at_risk * spared - by_guess * guess)
            by_infected = by_hazard / at_risk + by_guess + by_recent / 2
            ever, recent = ever + never * caught, kept * (recent + infected)
            reinfected = (infected - never * caught) / ever
            weekly[region, week] = infected, reinfected, 1 / ever, by_infected, by_never, by_recent
    return weekly


@kernel
def antibodies(
    starts: np.ndarray,
    region: np.ndarray,
    converted: np.ndarray,
    years: np.ndarray,
    waning: np.ndarray,
    kept: float,
    weekly: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The share with antibodies at each survey, and its slopes in the log waning and log infections.

    A survey's entries run from ``starts[i]``, one a week. In each, antibodies wane for ``years``,
    and the share ``converted`` of those infected without any gain them, whether first infected or reinfected.
    ``weekly`` is what `histories` gives.
    """
    shares, by_waning, by_week = np.zeros(len(region)), np.zeros(len(region)), np.empty(len(converted))
    before, staying = np.empty(weekly.shape[1]), np.empty(weekly.shape[1])
    for row in range(len(region)):
        start, own, share, last_years, stay = starts[row], weekly[region[row]], 0.0, 0.0, 1.0
        weeks = starts[row + 1] - start
        for week in range(weeks):
            if years[start + week] != last_years:
                last_years = years[start + week]
                stay = np.exp(-waning[row] * last_years)
            before[week], staying[week] = share, stay
            infected, again = own[week, 0], own[week, 1]
            share = share * (stay - converted[start + week] * again) + converted[start + week] * infected
        shares[row], of_share, of_never, of_recent = share, 1.0, 0.0, 0.0
        for week in range(weeks - 1, -1, -1):
            infected, again, positive = own[week, 0], own[week, 1], before[week] * own[week, 2]
            gain = of_share * converted[start + week]
            of_never -= gain * positive * again
            of_first = gain * positive - of_never
            by_week[start + week] = infected * (
                gain * (1 - positive) + of_first * own[week, 3] + kept * of_recent
            )
            by_waning[row] -= of_share * before[week] * staying[week] * waning[row] * years[start + week]
            of_never += of_first * own[week, 4]
            of_recent = kept * of_recent + of_first * own[week, 5]
            of_share = of_share * staying[week] - gain * again
    return shares, by_waning, by_week
