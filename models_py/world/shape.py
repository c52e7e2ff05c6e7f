"""A country's waves, from its cases and deaths alone. Their level is what its reported deaths would imply.

Each country has its own calendar. Omicron comes when it became most of the country's sequences, or of its
neighbours' if it sequenced too few.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from models_py.joint.calendar import Calendar
from models_py.joint.counts import Counts
from models_py.joint.course import LEAST_SEEN, Draws, cases_to_date
from models_py.joint.data import WEEK, JointData
from models_py.joint.expected import Streams
from models_py.joint.keys import Key
from models_py.joint.model import Model, add_free_curve, rough_curves
from models_py.joint.parameters import Layout, filter_matrix, knots_over
from models_py.joint.settings import JointSettings
from models_py.joint.shares import Share, expected_course, walked
from models_py.joint.solver import Effort, solve
from models_py.joint.variances import start_sd
from models_py.streams import STREAMS
from models_py.world import assumptions as assumed
from models_py.world.country import Reports, vaccinated_by

# The calibration sets the level, so the search need only settle the waves.
EFFORT = Effort(rounds=3, steps=4, aim=1.0)


@dataclass(frozen=True)
class Shape:
    """Arrays are by week of infection, and infections and events are a head.

    Parameters
    ----------
    deviations
        Of the log of ``infections``, with a column for each pair of draws.
    events, seen
        By stream: what it is expected to report of the week's infections, and whether it has had time to.
    by_deaths
        The infections that the week's deaths would imply if all were reported.
    cases
        Reported to date, or NaN after the last report.
    streams
        Each report beside what the fit expects of it.
    """

    weeks: pd.DatetimeIndex
    calendar: Calendar
    infections: np.ndarray
    deviations: np.ndarray
    events: dict[str, np.ndarray]
    seen: dict[str, np.ndarray]
    by_deaths: np.ndarray
    cases: np.ndarray
    streams: pd.DataFrame
    is_converged: bool


def draw_count(settings: JointSettings) -> int:
    """As many as the US keeps, so that the two can be added."""
    return min(settings.draws, settings.kept_draws)


def fit_shape(reports: Reports, settings: JointSettings, seed: int) -> Shape:
    region = pd.DataFrame({"population": reports.population, "age_ifr": reports.age_ifr}, [reports.region])
    counts = _without_last_zeros(reports)
    weeks = pd.date_range(reports.calendar.days["first week"], counts["week_ending"].max(), freq="7D")
    data = JointData.of_counts(region, counts, weeks, reports.calendar)
    layout = Layout(len(weeks), 1, parent_curve=np.zeros(len(weeks)))
    add_free_curve(data, layout.own)
    shares = {name: _share(name, reports, data, layout, settings) for name in data.streams[reports.region]}
    start = np.zeros(layout.size)
    layout.curves(start)[:] = rough_curves(data, {name: share.offset for name, share in shares.items()})
    posterior = solve(Model(data, layout, shares, Counts(data, layout, shares), None, start), EFFORT)

    draws = Draws(posterior, draw_count(settings), seed)
    curve = draws.curve(0)
    infections = np.exp(curve[:, 0], dtype=float)
    logs = {name: share.logs(posterior.mode.vector)[0] for name, share in shares.items()}
    deaths_over_expected = np.exp(logs["deaths"] - shares["deaths"].offset[0]) if "deaths" in logs else 1
    return Shape(
        weeks,
        reports.calendar,
        infections,
        deviations=(curve[:, 1::2] - curve[:, :1]).astype(np.float16),
        events={name: infections * np.exp(log) for name, log in logs.items()},
        seen={name: each[0] >= LEAST_SEEN for name, each in draws.seen.items()},
        by_deaths=infections * deaths_over_expected,
        cases=cases_to_date(data)[0],
        streams=Streams(draws).of(0)[0],
        is_converged=posterior.is_converged,
    )


def _without_last_zeros(reports: Reports) -> pd.DataFrame:
    """Once the virus is everywhere, a stream that gives only zeros has stopped."""
    counts, dates = reports.counts, reports.counts["week_ending"]
    last = dates.where(counts["count"] > 0).groupby(counts["stream"]).transform("max")
    return counts[(dates <= last) | (dates <= reports.calendar.days["nearly all infected"])]


def _share(stream: str, reports: Reports, data: JointData, layout: Layout, settings: JointSettings) -> Share:
    """It walks away from its expected course in steps with heavy tails, since counting can stop overnight."""
    prior, weeks = STREAMS[stream].prior, np.arange(layout.weeks)
    offset = np.log(prior.median_at(reports.age_ifr)) + expected_course(data, prior, weeks, settings.fading)
    if STREAMS[stream].is_severe:
        # Vaccines bring forward a part of the fall in severity that is complete with Omicron.
        reached = np.minimum(vaccinated_by(reports, data.weeks - 2 * WEEK) / assumed.OLD_VACCINATED_AT, 1)
        fall = np.log1p(-(1 - assumed.SEVERITY_IF_VACCINATED) * reached)
        offset += fall * (1 - data.calendar.elapsed("Omicron", data.weeks))

    knots, key = knots_over(0, layout.weeks - 1, assumed.SHARE_KNOT_WEEKS), Key("drift", stream)
    variance = walked(data, prior, np.arange(knots[-1] + 1))[knots.astype(int)]
    steps = settings.drift * np.sqrt(np.diff(variance)) / start_sd(key)
    level = np.eye(1, len(knots), abs(knots - data.position(data.calendar.days["level"])).argmin())
    matrix = np.vstack([level, filter_matrix(len(knots), 1)[1:]])
    places = layout.own.add(key, matrix, np.append(prior.level_sd, steps), [None, *[key] * len(steps)])
    return Share(layout, offset[None], own_lines=[(knots, places)])
