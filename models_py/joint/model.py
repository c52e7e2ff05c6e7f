"""Put the model together: its parameters, their priors, the observations and a place to start."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import ndimage
from scipy.sparse.linalg import spsolve

from models_py.joint import assumptions as assumed
from models_py.joint.counts import Counts, add_delays, add_steps
from models_py.joint.data import JointData
from models_py.joint.evidence import Observations
from models_py.joint.keys import Key, Kind
from models_py.joint.noise import Run
from models_py.joint.parameters import Block, Layout, Prior, filter_matrix
from models_py.joint.settings import JointSettings
from models_py.joint.shares import (
    SEVERE,
    YEAR_WEEKS,
    Share,
    add_own_shares,
    add_shares,
    unseen_knots,
)
from models_py.joint.surveys import Surveys, add_series
from models_py.joint.variances import start_sd
from models_py.results import ratio
from models_py.streams import STREAMS


@dataclass(frozen=True)
class Model:
    """``start`` has shape (``layout.size``,), as every *vector* of the parameters does."""

    data: JointData
    layout: Layout
    shares: Mapping[str, Share]
    counts: Counts
    surveys: Surveys | None
    start: np.ndarray
    # These sds may be learnt downwards only.
    capped: frozenset[Key] = frozenset()

    @property
    def observations(self) -> dict[str, Observations]:
        """In the order of their rows, which follow the prior's."""
        return {"counts": self.counts, "surveys": self.surveys} if self.surveys else {"counts": self.counts}

    @cached_property
    def runs(self) -> list[Run]:
        """The rows of the prior and then of the observations, named by what they are about."""
        own, runs = self.layout.own.runs, self.layout.shared.runs
        runs += [((region, *name), length) for region in self.data.regions.index for name, length in own]
        return runs + [run for each in self.observations.values() for run in each.runs]

    @property
    def start_sds(self) -> dict[Key, float]:
        groups = [self.layout.prior.groups, *(each.groups for each in self.observations.values())]
        return {key: start_sd(key) for each in groups for key in each.learnt}


def joint_model(data: JointData, settings: JointSettings) -> Model:
    """Parameters are added in a fixed order, which is that of their places in the vector."""
    layout = Layout(len(data.weeks), len(data.regions))
    add_free_curve(data, layout.shared)
    add_own_curve(data, layout, unseen_knots(data))
    shares = add_shares(data, layout, settings)
    add_delays(data, layout)
    add_steps(data, layout)
    series = add_series(data, layout, settings.drift)
    surveys = Surveys(data, layout, series, settings) if series else None
    start = starting_vector(data, layout, shares)
    return Model(data, layout, shares, Counts(data, layout, shares), surveys, start, _capped(data, layout))


def starting_vector(data: JointData, layout: Layout, shares: Mapping[str, Share]) -> np.ndarray:
    """The shared parameters' prior means, and the curves that the reports then suggest."""
    start = np.zeros(layout.size)
    shared = layout.shared.prior
    start[: layout.shared.size] = spsolve(shared.matrix.tocsc(), shared.mean)
    logs = {name: share.logs(start) for name, share in shares.items()}
    curves = rough_curves(data, logs)
    start[: layout.weeks], layout.curves(start)[:] = curves.mean(axis=0), curves
    return start


def _capped(data: JointData, layout: Layout) -> frozenset[Key]:
    """Without surveys, counts cannot tell a large epidemic from a deadly one, or from a well tested one.

    Epidemics and testing differ far more between places than severity at a given age does. But countries'
    calibrations have allowed for their testing, and publishers agree better on cases than on deaths.
    """
    if data.fitted_surveys["region"].nunique() >= len(data.regions) / 2:
        return frozenset()
    severe = {SEVERE, *(name for name, stream in STREAMS.items() if stream.is_severe)}
    keys = [key for key in layout.own.prior.groups.learnt if key.kind in ("level", "drift")]
    calibrated = set()
    if data.are_countries and any(key.subject == "cases" for key in keys):
        last = max(each.last_date for each in data.calibrations.values())
        calibrated = {"", *(era for era, first in data.calendar.drift_eras.items() if first < last)}
    return frozenset(
        key for key in keys if key.subject in ({"cases"} if key.detail in calibrated else severe)
    )


def members_model(
    data: JointData, curve: np.ndarray, log_shares: Mapping[str, np.ndarray], log_stretch: Mapping[str, float]
) -> Model:
    """Regions that depart from a known curve and known shares, and so have no parameter in common.

    ``curve`` is log infections a head by week, and each of ``log_shares`` is by region and week.
    """
    layout = Layout(len(data.weeks), len(data.regions), parent_curve=curve)
    add_own_curve(data, layout)
    shares = add_own_shares(data, layout, log_shares)
    start = np.zeros(layout.size)
    layout.curves(start)[:] = curve
    return Model(data, layout, shares, Counts(data, layout, shares, log_stretch), None, start)


def curve_prior(data: JointData) -> Prior:
    """That of one region's departure from its parent's curve."""
    layout = Layout(len(data.weeks), 1)
    add_own_curve(data, layout)
    return layout.own.prior


def _eras(data: JointData, kind: Kind) -> list[Key | None]:
    """Each week's learnt sd."""
    starts = pd.DatetimeIndex(list(data.calendar.curve_eras.values()))
    keys = [Key(kind, detail=era) for era in data.calendar.curve_eras]
    return [keys[era] for era in starts.searchsorted(data.weeks, "right") - 1]


def add_free_curve(data: JointData, block: Block, keep: float = assumed.PERSISTENCE) -> None:
    """A curve that follows no other. Its growth rate persists from week to week, and fades towards 0."""
    matrix = filter_matrix(len(data.weeks), 1, keep)
    matrix[1, 0] = -1
    scale, mean, group = np.ones(len(matrix)), np.zeros(len(matrix)), _eras(data, "shared curve")
    (mean[0], scale[0]), scale[1] = assumed.FIRST_LOG_INFECTIONS, assumed.FIRST_GROWTH_SD
    block.add(Key("curve"), matrix, scale, [None, None, *group[2:]], mean)


def add_own_curve(data: JointData, layout: Layout, knots: Sequence[float] | np.ndarray = ()) -> None:
    """A region departs smoothly from the shared curve, about a level. The levels follow the weeks.

    The level lasts until the first of the ``knots``, where the surveys end, and then wanders. If it lasted
    for ever, each new count would be read as evidence of how the region reported years ago.
    """
    weeks, keep, steps = layout.weeks, assumed.PERSISTENCE, max(len(knots) - 1, 0)
    smooth = filter_matrix(weeks, keep, keep)
    # The first two weeks have the spread that the process settles to.
    settled, correlation = np.sqrt((1 + keep**2) / (1 - keep**2) ** 3), 2 * keep / (1 + keep**2)
    smooth[1, 0] = -correlation
    levels = [np.ones(weeks), *(np.interp(np.arange(weeks), pair, [0, 1]) for pair in pairwise(knots))]
    matrix = np.eye(weeks + 1 + steps)
    matrix[:weeks] = np.column_stack([smooth, -smooth @ np.transpose(levels)])
    scale = np.ones(len(matrix))
    scale[:2] = settled, settled * np.sqrt(1 - correlation**2)
    scale[weeks + 1 :] = assumed.UNSEEN_WALK_SD_PER_YEAR * np.sqrt(np.diff(knots) / YEAR_WEEKS)
    layout.own.add(
        Key("curve"), matrix, scale, [*_eras(data, "own curve"), Key("own level"), *[None] * steps]
    )


def rough_curves(data: JointData, log_shares: Mapping[str, np.ndarray]) -> np.ndarray:
    """Log infections a head by region and week: each stream moved back, trusting larger counts more."""
    total, weight = np.zeros((2, len(data.regions), len(data.weeks)))
    for stream, log_share in log_shares.items():  # Counts come first.
        lag = round(STREAMS[stream].delay_days[0] / 7)
        counts = pd.DataFrame(data.weekly(stream)).shift(-lag, axis=1).to_numpy()
        trust = 10.0 * np.isfinite(counts)
        if STREAMS[stream].is_count:
            counts, trust = counts + 0.1, np.nan_to_num(1 / (1 / (counts + 0.1) + 0.05))
        logs = np.log(counts / data.exposure(stream)[:, None]) - log_share
        if not STREAMS[stream].is_count:
            # A rate's level says little, so it takes that of the counts beside it.
            logs -= pd.DataFrame(logs - ratio(total, weight)).median(axis=1).fillna(0).to_numpy()[:, None]
        total += trust * np.nan_to_num(logs)
        weight += trust
    curves = pd.DataFrame(ratio(total, weight))
    usual = curves.median().interpolate(limit_direction="both").fillna(assumed.FIRST_LOG_INFECTIONS[0])
    filled = usual + (curves - usual).interpolate(axis=1, limit_direction="both").fillna(0)
    steady = ndimage.median_filter(filled.to_numpy(), (1, 3), mode="nearest")
    return np.minimum(ndimage.gaussian_filter1d(steady, 1, mode="nearest"), np.log(0.1))
