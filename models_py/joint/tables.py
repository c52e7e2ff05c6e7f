"""A region's draws as the tables that every method shares, and as the draws that are kept."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from models_py.basis import Grounds
from models_py.joint.assumptions import VIRAL_DAYS
from models_py.joint.calendar import Calendar
from models_py.joint.course import MOST_MOVED, Course
from models_py.joint.present import chances_rising, generation_ratios, prevalences, reproduction_numbers
from models_py.joint.settings import LEVEL, JointSettings
from models_py.results import daily_table, ratio, summary_table, weekly_table
from models_py.streams import STREAMS
from models_py.totals import MIN_POPULATION_COVERED

NEARLY_ALL = 0.995


def mode_and_interval(columns: np.ndarray) -> np.ndarray:
    """From shape (..., 1 + draws) to (3, ...): the mode, and bounds that hold it."""
    # Sorting is several times faster than `np.quantile`.
    mode, draws = columns[..., 0], np.sort(columns[..., 1:], axis=-1)
    # The k-th of n draws has the share k / (n + 1) of the posterior below it, on average.
    place = max((1 - LEVEL) / 2 * (draws.shape[-1] + 1) - 1, 0)
    near, part = int(place), place % 1
    lower = (1 - part) * draws[..., near] + part * draws[..., near + 1]
    upper = (1 - part) * draws[..., -1 - near] + part * draws[..., -2 - near]
    return np.array([mode, np.minimum(lower, mode), np.maximum(upper, mode)], float)


def headline_quantities(course: Course) -> dict[str, np.ndarray]:
    """Those that a county has too, each of shape (3, weeks)."""
    total = mode_and_interval(course.infections.cumsum(axis=0, dtype=float))
    ever = mode_and_interval(course.first_infections.cumsum(axis=0, dtype=float)) / course.population
    ever = np.minimum(ever, 1 - 1e-9)
    return {
        "infections": mode_and_interval(course.infections),
        "cumulative_infections": total,
        "ever_infected_share": ever,
        "first_infections": mode_and_interval(course.first_infections),
        "reinfections": mode_and_interval(np.maximum(course.infections - course.first_infections, 0)),
        "undercount_factor": ratio(total, course.cases),
        "prevalence": mode_and_interval(prevalences(course)),
        "chance_rising": np.tile(chances_rising(course.infections), (3, 1)),
        # Only rounding could put these above the share ever infected.
        "recently_infected_share": np.minimum(
            mode_and_interval(course.recently_infected) / course.population, ever
        ),
        "reinfected_share": np.minimum(mode_and_interval(course.reinfected) / course.population, ever),
    }


def headline_tables(
    course: Course,
    grounds: Grounds,
    weekly: Mapping[str, np.ndarray],
    **overall: np.ndarray,
) -> dict[str, pd.DataFrame]:
    """The summary stands on the last week that is not extrapolated."""
    weeks, flags = grounds.weeks, _flags(course, grounds)
    last = len(weeks) - 1 - flags["is_extrapolated"][::-1].argmin()
    names = ("cumulative_infections", "ever_infected_share", "undercount_factor")
    summary = {name: weekly[name][:, last] for name in names}
    summary["detected_share"] = 1 / summary["undercount_factor"][[0, 2, 1]]
    return {
        "weekly": weekly_table(weeks, weekly, LEVEL, **flags),
        "summary": summary_table(weeks[last], course.population, summary | overall, LEVEL),
        "bases": grounds.table(_at_bounds(course, weekly["ever_infected_share"][0])),
    }


def region_tables(
    course: Course, grounds: Grounds, settings: JointSettings, calendar: Calendar, has_days: bool = True
) -> dict[str, pd.DataFrame]:
    weekly, overall = headline_quantities(course), {}
    ratios = generation_ratios(grounds.weeks, calendar)
    weekly["reproduction_number"] = mode_and_interval(
        reproduction_numbers(course.infections, settings, ratios)
    )
    for stream, counted in course.counted.items():
        is_known = counted.people >= MIN_POPULATION_COVERED * course.population
        infections = np.where(is_known[:, None], counted.infections, np.nan)
        share_name = STREAMS[stream].share_name
        weekly[share_name] = mode_and_interval(counted.events / infections)
        if share_name == "ifr" and is_known.any():
            overall["ifr"] = mode_and_interval(counted.events.sum(axis=0) / counted.infections.sum(axis=0))
    return {
        **headline_tables(course, grounds, weekly, **overall),
        **({"daily": _daily(weekly, grounds.weeks, _flags(course, grounds))} if has_days else {}),
        "draws": _kept_draws(course, grounds.weeks, settings.kept_draws),
    }


def mode_and_draws(tables: Mapping[str, pd.DataFrame], quantity: str) -> np.ndarray:
    """From what `region_tables` gave, back to shape (weeks, 1 + kept draws)."""
    weekly = tables["weekly"]
    mode = weekly.loc[weekly["quantity"] == quantity, "estimate"].to_numpy(np.float32)
    return np.column_stack([mode, tables["draws"][quantity].to_numpy().reshape(-1, len(mode)).T])


def _flags(course: Course, grounds: Grounds) -> dict[str, np.ndarray]:
    return {
        "is_extrapolated": course.unseen > (1 - MIN_POPULATION_COVERED) * course.population,
        "is_after_last_survey": grounds.is_after_last_survey,
    }


def _at_bounds(course: Course, ever_infected: np.ndarray) -> dict[str, np.ndarray]:
    """Notes for the weeks in which a bound, and not the fit, gave the estimate or its running total."""
    infections = course.infections[:, 0]
    moved, so_far = course.raised / np.maximum(infections, 1), course.raised.cumsum() / infections.cumsum()
    is_raised = (moved > MOST_MOVED) | (so_far > MOST_MOVED) & (infections.cumsum() >= 1)
    return {
        "The share ever infected is at its cap of 100%, so its interval is no sign of precision.": (
            ever_infected > NEARLY_ALL
        ),
        "The fit was held at its weekly cap, so the true number may be far from it.": (
            ~is_raised & (np.minimum(moved, so_far) < -MOST_MOVED)
        ),
        "The fit was raised to the reported cases, so the true number may be much higher.": is_raised,
    }


def _daily(
    weekly: Mapping[str, np.ndarray], weeks: pd.DatetimeIndex, flags: Mapping[str, np.ndarray]
) -> pd.DataFrame:
    """A smooth rising line through the weekly totals, so that each week's days add up to it exactly."""
    days, ends = np.arange(7 * len(weeks) + 1), 7 * np.arange(len(weeks) + 1)

    def through(totals: np.ndarray) -> np.ndarray:
        return PchipInterpolator(ends, np.pad(totals, ((0, 0), (1, 0))), axis=1)(days)

    quantities = {
        name: through(weekly[name])[:, 1:] for name in ("cumulative_infections", "ever_infected_share")
    }
    new = np.diff(through(weekly["infections"][:1].cumsum(axis=1))[0])
    widths = weekly["infections"] / np.maximum(weekly["infections"][0], 1e-20)
    quantities["infections"] = new * np.array([np.interp(days[1:], ends[1:] - 3, row) for row in widths])
    for values in quantities.values():
        np.maximum(values, 0, out=values)
        values[1], values[2] = values[:2].min(axis=0), values[::2].max(axis=0)
    dates = pd.date_range(end=weeks[-1], periods=7 * len(weeks))
    return daily_table(dates, quantities, LEVEL, **{name: flag.repeat(7) for name, flag in flags.items()})


def _kept_draws(course: Course, weeks: pd.DatetimeIndex, count: int) -> pd.DataFrame:
    infections, first = course.infections[:, 1 : 1 + count], course.first_infections[:, 1 : 1 + count]
    kept = infections.shape[1]
    days = VIRAL_DAYS * np.broadcast_to(course.viral_days, course.infections.shape)[:, 1 : 1 + count]
    return pd.DataFrame(
        {
            "draw": np.arange(kept, dtype=np.int16).repeat(len(weeks)),
            "week_ending": np.tile(weeks, kept),
            "infections": infections.T.ravel(),
            "first_infections": first.T.ravel(),
            "days_positive": days.T.ravel().astype(np.float32),
        }
    )
