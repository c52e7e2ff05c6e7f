"""The world: the sum of its countries, within each draw."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from models_py.joint.calendar import Calendar
from models_py.joint.course import Course
from models_py.joint.immunity import Immunity
from models_py.joint.settings import JointSettings
from models_py.joint.tables import mode_and_draws, region_tables
from models_py.results import Fit
from models_py.totals import MIN_POPULATION_COVERED
from models_py.world.fit import viral_days
from models_py.world.grounds import world_grounds


def world_tables(
    members: Sequence[Fit],
    national: pd.DataFrame,
    calendar: Calendar,
    settings: JointSettings,
    seed: int,
    fits: Mapping[str, Fit],
) -> tuple[dict[str, pd.DataFrame], str]:
    """Its tables, and why they end. A country whose own estimates have ended adds no more infections.

    A country that is itself a total finds its own members in ``fits``.
    """
    last = max(fit.tables["weekly"]["week_ending"].max() for fit in members)
    weeks = pd.date_range(calendar.days["first week"], last, freq="7D")
    people = {fit.region: float(fit.tables["summary"]["population"].iloc[0]) for fit in members}
    days = viral_days(settings, seed)
    immunity = Immunity.over(weeks, calendar, settings)
    infections, first = np.zeros((2, len(weeks), days.shape[1]))
    infected = np.zeros((2, *first.shape))
    cases, unseen, ended = np.zeros((3, len(weeks)))
    for fit in members:
        rows = fit.tables["weekly"].query("quantity == 'infections'")
        reported = fit.tables["streams"].query("stream == 'cases'").set_index("week_ending")["reported"]
        own = weeks.get_indexer(rows["week_ending"])
        infections[own] += mode_and_draws(fit.tables, "infections")
        first[own] += mode_and_draws(fit.tables, "first_infections")
        for part in [fits[name] for name in fit.diagnostics.members] or [fit]:
            padded = np.zeros_like(infected)
            padded[:, own] = [
                mode_and_draws(part.tables, name) for name in ("infections", "first_infections")
            ]
            infected += immunity.people(*padded)
        cases += reported.reindex(weeks, fill_value=0).cumsum().to_numpy()
        unseen[own] += people[fit.region] * rows["is_extrapolated"].to_numpy(bool)
        ended[own[-1] + 1 :] += people[fit.region]

    everyone = sum(people.values())
    count = int(np.sum(ended <= (1 - MIN_POPULATION_COVERED) * everyone))
    recently, reinfected = infected[:, :count]
    course = Course(
        everyone,
        infections[:count],
        first[:count],
        recently,
        reinfected,
        cases[:count],
        unseen[:count],
        np.zeros(count),
        {},
        days,
    )
    why = f"Its estimates end on {weeks[count - 1]:%Y-%m-%d}, because " + (
        f"countries with over {1 - MIN_POPULATION_COVERED:.0%} of its people then have none."
        if count < len(weeks)
        else "the reports end there."
    )
    grounds = world_grounds(people, national, pd.Series(ended / everyone, weeks)[:count], calendar, why)
    return region_tables(course, grounds, settings, calendar, has_days=False), why
