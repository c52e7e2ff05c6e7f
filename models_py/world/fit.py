"""Give countries their level, their end and their tables."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from models_py.joint.assumptions import VIRAL_DAYS_SD
from models_py.joint.course import (
    MOST_WEEKLY_SHARE,
    Counted,
    Course,
    above_cases,
    in_pairs,
    little_moved,
    within_bounds,
)
from models_py.joint.fit import converged
from models_py.joint.settings import JointSettings
from models_py.joint.tables import region_tables
from models_py.results import Diagnostics, Fit
from models_py.world.calibration import Calibration, Departure
from models_py.world.described import parameter_table
from models_py.world.draws import drawn, even_noise
from models_py.world.ending import ending, reports_throughout
from models_py.world.grounds import country_grounds
from models_py.world.level import Country, Level
from models_py.world.shape import draw_count


def fit_countries(
    countries: Sequence[Country],
    calibration: Calibration,
    national: pd.DataFrame,
    misses: Mapping[str, str],
    settings: JointSettings,
    seed: int,
) -> list[Fit]:
    """``national`` has every country's national surveys, and ``misses`` a sentence for each income group."""
    fits, parameters = [], parameter_table(calibration)
    for country in countries:
        departure = Departure(Level(country, settings))
        is_converged = (
            departure.settle(calibration) and calibration.is_converged and country.shape.is_converged
        )
        course, why = course_of(departure, calibration, settings, seed)
        weeks, streams = country.shape.weeks[: len(course.infections)], country.shape.streams
        grounds = country_grounds(country, national, weeks, misses[country.income_group], why)
        tables = region_tables(course, grounds, settings, country.shape.calendar, has_days=False)
        tables |= {"streams": streams[streams["week_ending"] <= weeks[-1]], "parameters": parameters}
        diagnostics = Diagnostics(reason=why, draws=draw_count(settings))
        fit = Fit(country.region, diagnostics, tables, expects_undercount=True, allows_for_steps=True)
        mode = course.infections[:, 0]
        checks = (
            converged(is_converged),
            little_moved(mode - course.raised, mode, weeks),
            reports_throughout(country.shape, country.population, len(weeks)),
        )
        fits.append(fit.with_checks(*checks))
    return fits


def course_of(
    departure: Departure, calibration: Calibration, settings: JointSettings, seed: int
) -> tuple[Course, str]:
    """Its draws for as long as its reports carry them, and why that is no longer."""
    level, shape = departure.level, departure.level.country.shape
    people = level.country.population
    a_head = level.epidemic(level.pressure(*drawn(departure, calibration, settings, seed)))[0]
    count, why = ending(level, a_head[:, 0])
    fitted, cases = (people * a_head[:count]).astype(np.float32), shape.cases[:count]
    infections = within_bounds(
        fitted, lambda each: above_cases(np.minimum(each, MOST_WEEKLY_SHARE * people), cases)
    )
    first = people * level.immunity.first_infections(np.minimum(infections / people, MOST_WEEKLY_SHARE))
    counted = {}
    for stream, events in shape.events.items():
        seen = shape.seen[stream][:count]
        reported = np.minimum(people * events[:count, None], infections)
        counted[stream] = Counted(reported * seen[:, None], infections * seen[:, None], people * seen)
    unseen = people * ~np.any(list(shape.seen.values()), axis=0)[:count]
    raised = infections[:, 0] - fitted[:, 0]
    first, days = np.minimum(first, infections), viral_days(settings, seed)
    infected = level.immunity.people(infections, first)
    return Course(people, infections, first, *infected, cases, unseen, raised, counted, days), why


def viral_days(settings: JointSettings, seed: int) -> np.ndarray:
    """As in `Course`. It is as doubtful as its prior, and the same in every country."""
    count = draw_count(settings)
    return np.exp(
        in_pairs(np.zeros(1), VIRAL_DAYS_SD * even_noise(1, (count + 1) // 2, seed, "viral"), count)
    )
