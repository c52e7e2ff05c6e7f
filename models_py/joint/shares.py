"""The share of a week's infections that each stream counts. Its log is linear in the parameters.

All regions share one course, so one region's late survey or sewage moves them all. Adding Boston's sewage
moved the years of both Massachusetts and Ohio by up to a quarter.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from models_py.joint import assumptions as assumed
from models_py.joint.calibration import FOLLOWS, Calibration
from models_py.joint.data import WEEK, JointData
from models_py.joint.keys import Key
from models_py.joint.parameters import (
    Layout,
    Term,
    between_knots,
    filter_matrix,
    knots_over,
    stationary_matrix,
)
from models_py.joint.settings import JointSettings
from models_py.streams import STREAMS, USUAL_AGE_IFR, Covariate, SharePrior

YEAR_WEEKS = 365.25 / 7
# The level and drift that the severe streams have in common go by this name.
SEVERE = "severe outcomes"


@dataclass
class Share:
    """One stream's log share: ``offset`` by region and week, plus terms in the parameters at these places.

    A line is its knots, in weeks, and their places. A slope is its place, and a covariate by region and week.
    A shared level is a place and a weight for each region.
    """

    layout: Layout
    offset: np.ndarray
    shared_lines: list[tuple[np.ndarray, np.ndarray]] = field(default_factory=list)
    own_lines: list[tuple[np.ndarray, np.ndarray]] = field(default_factory=list)
    shared_levels: list[tuple[np.ndarray, np.ndarray]] = field(default_factory=list)
    own_levels: list[np.ndarray] = field(default_factory=list)
    slopes: list[tuple[np.ndarray, np.ndarray]] = field(default_factory=list)

    def at(self, region: np.ndarray, week: np.ndarray) -> tuple[np.ndarray, list[Term]]:
        """The offset and the terms for these regions and weeks, which are indices of one length."""
        terms: list[Term] = [(place, values[region, week]) for place, values in self.slopes]
        terms += [(places[region], weights[region]) for places, weights in self.shared_levels]
        terms += [(self.layout.place(region, place), 1.0) for place in self.own_levels]
        for knots, places in self.shared_lines:
            terms += [(places[knot], weight) for knot, weight in between_knots(knots, week)]
        for knots, places in self.own_lines:
            sides = between_knots(knots, week)
            terms += [(self.layout.place(region, places[knot]), weight) for knot, weight in sides]
        return self.offset[region, week], terms

    def logs(self, vector: np.ndarray) -> np.ndarray:
        """By region and week."""
        offset, terms = self.at(*np.indices(self.offset.shape).reshape(2, -1))
        return (offset + sum(vector[place] * weight for place, weight in terms)).reshape(self.offset.shape)


def add_shares(data: JointData, layout: Layout, settings: JointSettings) -> dict[str, Share]:
    """The share of each stream that is reported."""
    shares, covariates = add_courses(data, layout, settings, assumed.SHARED_KNOT_SD), _covariates(data)
    for stream, share in shares.items():
        for name in STREAMS[stream].prior.covariates:
            if covariates[name].any():
                slope = layout.shared.add_one(Key("slope", stream, name), assumed.SLOPE_SDS[name])
                share.slopes.append((slope, covariates[name]))
    _add_fading(data, layout, shares, settings.drift)
    _add_unseen(data, layout, shares, settings.drift)
    return shares


def add_courses(data: JointData, layout: Layout, settings: JointSettings, knot_sd: float) -> dict[str, Share]:
    """Each stream's course in all regions, and each region's departure from it."""
    ages = data.regions["age_ifr"].fillna(USUAL_AGE_IFR).to_numpy(float) / USUAL_AGE_IFR
    offsets = {
        name: np.tile(np.log(stream.prior.median * ages**stream.prior.age_exponent)[:, None], layout.weeks)
        for name, stream in STREAMS.items()
    }
    calibrations = data.calibrations
    for region, calibration in calibrations.items():
        for stream, followed in FOLLOWS.items():
            offsets[stream][data.regions.index.get_loc(region)] += _shift(data, calibration, followed)
    shares = add_own_shares(data, layout, offsets)
    for stream, span in _spans(data).items():
        knots = knots_over(*span, assumed.SHARED_KNOT_WEEKS)
        prior = STREAMS[stream].prior
        if calibrations and stream in FOLLOWS.values():
            prior = replace(prior, level_sd=assumed.CALIBRATED_SHARE_SD)
        mean, walk = _course(data, prior, knots, settings)
        places = layout.shared.add_correlated(
            Key("share", stream), mean, walk + knot_sd**2 * np.eye(len(knots))
        )
        shares[stream].shared_lines.append((knots, places))
    return shares


def expected_course(data: JointData, prior: SharePrior, position: np.ndarray, fading: float) -> np.ndarray:
    """The prior mean of a log share at positions in weeks, less its value on the level date."""
    positions = np.append(position, data.position(data.calendar.days["level"]))
    course = np.zeros(len(positions))
    for period, change in prior.changes.items():
        course += np.interp(positions, data.position(data.calendar.periods[period]), [0, change])
    for period, multiple in prior.fades.items():
        course -= (
            fading * multiple * positions.clip(*data.position(data.calendar.periods[period])) / YEAR_WEEKS
        )
    return course[:-1] - course[-1]


def _shift(data: JointData, calibration: Calibration, stream: str) -> np.ndarray:
    """By week, how far a country's log share lies from the prior's for its ages."""
    prior, knots = STREAMS[stream].prior, data.position(calibration.dates)
    level = np.log(prior.median_at(calibration.age_ifr))
    gaps = np.log(calibration.shares[stream]) - level - expected_course(data, prior, knots, 0)
    return np.interp(np.arange(len(data.weeks)), knots, gaps)


def _spans(data: JointData) -> dict[str, tuple[float, float]]:
    """The first and last position of infection, in weeks, that each stream speaks of."""
    week = pd.Series(data.cells(data.counts)[1]).groupby(data.counts["stream"].to_numpy())
    delays = {name: stream.delay_days[0] / 7 for name, stream in STREAMS.items()}
    return {
        stream: (max(week.min()[stream] - delay, 0), week.max()[stream] - delay)
        for stream, delay in delays.items()
        if stream in week.groups
    }


def add_own_shares(data: JointData, layout: Layout, offsets: Mapping[str, np.ndarray]) -> dict[str, Share]:
    """Each region departs from ``offsets``, log shares by region and week, by its own level and drift."""
    spans = _spans(data)
    shares = {stream: Share(layout, offsets[stream]) for stream in spans}
    departures = {stream: ([stream], span) for stream, span in spans.items()}
    if len(severe := [stream for stream in spans if STREAMS[stream].is_severe]) > 1:
        # A frail population has more of each, so they are not independent witnesses.
        first, last = zip(*(spans[stream] for stream in severe), strict=True)
        departures[SEVERE] = severe, (min(first), max(last))
    era_starts = data.position(list(data.calendar.drift_eras.values()))
    for name, (streams, span) in departures.items():
        knots = knots_over(*span, assumed.OWN_KNOT_WEEKS)
        whiten = stationary_matrix(len(knots), np.exp(-assumed.OWN_KNOT_WEEKS / assumed.OWN_MEMORY_WEEKS))
        eras = [Key("drift", name, era) for era in data.calendar.drift_eras]
        prior, groups = STREAMS[streams[0]].prior, [eras[era] for era in era_starts.searchsorted(knots) - 1]
        level_sd, drift_sd = prior.own_level_sd, prior.own_drift_sd
        level = layout.own.add_one(
            Key("level", name), level_sd or 1, None if level_sd else Key("level", name)
        )
        line = layout.own.add(Key("drift", name), whiten, drift_sd or 1, None if drift_sd else [*groups])
        for stream in streams:
            shares[stream].own_levels.append(level)
            shares[stream].own_lines.append((knots, line))
    return shares


def _course(
    data: JointData, prior: SharePrior, knots: np.ndarray, settings: JointSettings
) -> tuple[np.ndarray, np.ndarray]:
    """The mean and covariance of a random walk away from the level date."""
    anchor = float(data.position(data.calendar.days["level"]))
    weeks = np.arange(min(knots[0], anchor) - 1, max(knots[-1], anchor) + 2)
    variance = settings.drift**2 * walked(data, prior, weeks)
    away = np.interp(knots, weeks, variance) - np.interp(anchor, weeks, variance)
    walk = np.minimum.outer(abs(away), abs(away)) * (np.outer(away, away) > 0)
    return expected_course(data, prior, knots, settings.fading), prior.level_sd**2 + walk


def walked(data: JointData, prior: SharePrior, weeks: np.ndarray) -> np.ndarray:
    """The variance that a share's random walk has gathered by each of these positions, a week apart."""
    step = np.full(len(weeks), prior.step_sd)
    for period, sd in prior.wider_steps.items():
        first, last = data.calendar.periods[period]
        step[(weeks >= data.position(first)) & (weeks <= data.position(last))] = sd
    return np.cumsum(step**2 / assumed.SHARED_KNOT_WEEKS)


def _add_fading(data: JointData, layout: Layout, shares: Mapping[str, Share], drift: float) -> None:
    """How each stream strays from its expected fading: a random walk whose steps have heavy tails.

    So a stream may fall suddenly, and one that parts from the others loses its say in the level.
    """
    begins, spacing = float(data.position(data.calendar.periods["fading"][0])), assumed.FADING_KNOT_WEEKS
    for stream, (first, last) in _spans(data).items():
        if (prior := STREAMS[stream].prior).fades and last > begins:
            knots = begins + knots_over(max(first - begins, 0), last - begins, spacing)
            scale = np.full(len(knots), drift * prior.fading_spread * np.sqrt(spacing / YEAR_WEEKS))
            # The first knot is held at 0.
            key, scale[0] = Key("fading", stream), 1e-3
            places = layout.shared.add(
                key, filter_matrix(len(knots), 1), scale, [None, *[key] * len(knots[1:])]
            )
            shares[stream].shared_lines.append((knots, places))


def unseen_knots(data: JointData) -> np.ndarray:
    """The knots of whatever wanders once the surveys have ended. There are none if they last to the end."""
    ends = [each.last_date for each in data.calibrations.values()]
    start = float(data.position(data.surveys_end or max(ends, default=data.calendar.days["level"])))
    if start >= len(data.weeks) - 1:
        return np.empty(0)
    return start + knots_over(0, len(data.weeks) - 1 - start, assumed.UNSEEN_KNOT_WEEKS)


def _add_unseen(data: JointData, layout: Layout, shares: Mapping[str, Share], drift: float) -> None:
    """Where no survey holds the level, all streams' shares may move together, which no count can show."""
    if data.surveys_end is None or data.calibrations:
        levels = _add_levels(data, layout)
        for share in shares.values():
            share.shared_levels.append(levels)
    if data.surveys_end is None and not data.are_countries:
        own_level = layout.own.add_one(Key("unseen level"), assumed.UNSURVEYED_OWN_LEVEL_SD)
        for share in shares.values():
            share.own_levels.append(own_level)
    if len(knots := unseen_knots(data)):
        years = (knots - knots[0]) / YEAR_WEEKS
        trend = assumed.UNSEEN_TREND_SD_PER_YEAR**2 * np.outer(years, years)
        walk = assumed.UNSEEN_WALK_SD_PER_YEAR**2 * np.minimum.outer(years, years)
        kept = np.exp(-abs(years - years[:, None]) / assumed.UNSEEN_SWING_YEARS)
        swing = assumed.UNSEEN_SWING_SD**2 * (kept - np.outer(kept[0], kept[0]))
        # The first knot is held at 0.
        covariance = drift**2 * (trend + walk + swing) + 1e-6 * np.eye(len(years))
        places = layout.shared.add_correlated(Key("unseen drift"), np.zeros(len(years)), covariance)
        for share in shares.values():
            share.shared_lines.append((knots, places))


def _add_levels(data: JointData, layout: Layout) -> tuple[np.ndarray, np.ndarray]:
    """One for the regions without a calibration, and one for each country whose surveys may overrule it.

    A country without surveys has none here, where the sizes of other countries' epidemics would pull on it.
    Its doubt is in `borrowing`.
    """
    calibrations, resting = data.calibrations, data.resting_on_calibrations
    places, weights = np.zeros(layout.regions, int), np.zeros(layout.regions)
    for index, region in enumerate(data.regions.index):
        if region not in resting:
            its = calibrations.get(region)
            if (key := Key("unseen level", its.country if its else "")) not in layout.shared.places:
                layout.shared.add_one(key, assumed.OVERRULED_LEVEL_SD if its else assumed.UNSURVEYED_LEVEL_SD)
            places[index], weights[index] = layout.shared.places[key][0], 1
    return places, weights


def _covariates(data: JointData) -> dict[Covariate, np.ndarray]:
    """How each region differs from the others, by region and week. 0 where that is unknown.

    Only those of its country count, since a calibration has already said how countries differ.
    """
    countries = data.countries

    def centred(rows: pd.DataFrame, centre: Callable[[pd.DataFrame], pd.Series]) -> pd.DataFrame:
        return pd.concat([own - centre(own) for _, own in rows.groupby(countries)]).sort_index()

    tests = pd.DataFrame(
        np.log(np.maximum(data.grid(data.covariates, "tests"), 1) / data.population[:, None])
    )
    tests = centred(tests, pd.DataFrame.median)
    days = data.calendar.days
    usual = tests.loc[:, data.weeks <= max(days["testing settled"], data.weeks[0] + 52 * WEEK)].mean(axis=1)
    vaccinated = centred(pd.DataFrame(data.grid(data.covariates, "vaccinated_share")), pd.DataFrame.mean)
    age = centred(pd.DataFrame(np.log(data.regions["age_ifr"].to_numpy(float))), pd.DataFrame.mean)[0]

    def lasting(trait: pd.Series) -> np.ndarray:
        return np.tile(trait.fillna(0).to_numpy(float)[:, None], len(data.weeks))

    return {
        "usual testing": lasting(usual),
        "usual vaccination": lasting(vaccinated.loc[:, data.weeks >= days["vaccines for all"]].mean(axis=1)),
        "age": lasting(age),
        "recent testing": tests.sub(usual, axis=0).fillna(0).clip(-2, 2).to_numpy(),
        "vaccination": vaccinated.fillna(0).to_numpy(),
    }
