"""The last months, fitted again by themselves and run on for some weeks.

The whole fit sets the level. This one gives the trend and the forecasts: it learns how smooth the epidemic is
now, expects the seasons of earlier years, and allows for what moves every region's reports of one week.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from models_py.joint import assumptions as assumed
from models_py.joint.counts import Counts, add_delays, add_steps
from models_py.joint.course import Draws
from models_py.joint.data import WEEK, JointData
from models_py.joint.keys import Key
from models_py.joint.model import Model, add_free_curve, add_own_curve, starting_vector
from models_py.joint.parameters import Layout
from models_py.joint.seasons import Seasons
from models_py.joint.settings import JointSettings
from models_py.joint.shares import add_courses
from models_py.joint.solver import Effort, solve

WEEKS_AHEAD = 4
# A series is still being reported if it has one of the last so many weeks.
CURRENT_WEEKS = 4
# The reports of the first weeks are left out, since their infections came earlier.
LEAD_WEEKS = 3
EFFORT = Effort(rounds=6, steps=5, aim=0.1)


@dataclass(frozen=True)
class Recent:
    """It has only the regions that still report. Its weeks go on for `WEEKS_AHEAD` after the last report."""

    draws: Draws
    seasons: Seasons
    is_converged: bool

    @classmethod
    def of(cls, whole: JointData, settings: JointSettings, seed: int) -> Self:
        counts, end = whole.counts, whole.weeks[-1] + WEEKS_AHEAD * WEEK
        weeks = pd.date_range(end=end, periods=assumed.RECENT_WEEKS + WEEKS_AHEAD, freq="7D")
        last = counts.groupby(["region", "stream"])["week_ending"].transform("max")
        counts = counts[last > last.max() - CURRENT_WEEKS * WEEK]
        regions = whole.regions[whole.regions.index.isin(counts["region"])]
        seasons = Seasons.of(JointData.of_counts(regions, counts, whole.weeks, whole.calendar), weeks)
        # A report of many weeks keeps the share of them that falls in these.
        within = ((counts["week_ending"] - weeks[LEAD_WEEKS]) // WEEK + 1).clip(upper=counts["weeks"])
        counts = counts.assign(count=counts["count"] * within / counts["weeks"], weeks=within)[within > 0]
        data = JointData.of_counts(regions, counts, weeks, whole.calendar)
        data = data.with_steps(whole.steps[pd.to_datetime(whole.steps["date"]) > weeks[0]])
        posterior = solve(_model(data, seasons, settings), EFFORT)
        return cls(Draws(posterior, settings.draws, seed), seasons, posterior.is_converged)

    @property
    def data(self) -> JointData:
        return self.draws.model.data

    def curve(self, region: str) -> np.ndarray:
        """Log infections a head, to the last reported week, by week and draw. Its level is arbitrary."""
        index, places = (
            self.data.regions.index.get_indexer([region])[0],
            self.draws.model.layout.shared.places,
        )
        curve = self.draws.curve(index)
        for name, course in self.seasons.courses.items():
            curve += course[index, :, None] * self.draws.parameters(places[Key("season", name)])
        return curve[:-WEEKS_AHEAD]

    def ended(self, curve: np.ndarray, whole: JointData, region: str) -> np.ndarray:
        """The whole fit's curve, with this fit's growth in the last weeks after the region's surveys."""
        if region not in self.data.regions.index:
            return curve
        surveyed = whole.fitted_surveys.loc[whole.fitted_surveys["region"] == region, "survey_date"]
        unsurveyed = whole.weeks > surveyed.max() if len(surveyed) else np.ones(len(curve), bool)
        if not (count := min(assumed.TREND_WEEKS, unsurveyed.sum(), len(curve) - 1)):
            return curve
        ending = self.curve(region)[-count - 1 :]
        return np.vstack([curve[: -count - 1], curve[-count - 1] + ending - ending[0]])


def _model(data: JointData, seasons: Seasons, settings: JointSettings) -> Model:
    """Its curves are what the seasons leave to explain, so the seasons enter as part of every share."""
    layout = Layout(len(data.weeks), len(data.regions))
    add_free_curve(
        data, layout.shared, assumed.UNSEASONAL_PERSISTENCE if seasons.are_known else assumed.PERSISTENCE
    )
    add_own_curve(data, layout)
    shares = add_courses(data, layout, settings, assumed.RECENT_KNOT_SD)
    add_delays(data, layout)
    add_steps(data, layout)
    for name, course in seasons.courses.items():
        mean, sd = assumed.SEASON_WEIGHTS[name]
        place = layout.shared.add_one(Key("season", name), sd, mean=mean)
        for share in shares.values():
            share.slopes.append((place, course))
    for name in shares:
        key = Key("week", name)
        layout.shared.add(key, np.eye(layout.weeks), group=key, mean=seasons.holidays[name])
    start = starting_vector(data, layout, shares)
    return Model(data, layout, shares, Counts(data, layout, shares), None, start)
