"""Priors that belong to no one stream or assay. Sds are on the log scale.

A figure with no source is our own judgement; those of revisions and the recent fit were chosen while looking
at the forecast hub's rounds of 2025. docs/methods/joint.md has the equations, and docs/references.md the
papers. A *knot* is a week at which a wandering term may bend: it is a straight line between knots.
"""

import pandas as pd

from models_py.joint.delays import Delay
from models_py.joint.keys import Kind
from models_py.streams import Covariate

# The share of a week's growth that carries over to the next.
PERSISTENCE = 0.85
# The mean and sd of the first week's log infections a head (2 a million), and the sd of its growth.
FIRST_LOG_INFECTIONS, FIRST_GROWTH_SD = (-13.0, 4.0), 0.5

# The fatality rate that ages imply is 0.057 to 0.068 times the share aged 65 or over, in US states. This
# serves a region that has only that share, and no country.
AGE_IFR_PER_SHARE_OVER_65, LEAST_SHARE_OVER_65 = 0.063, 0.02

# The fit may multiply a delay's mean and sd by exp(tanh(x)), where x has this sd.
DELAY_SD = 0.3
# Emergency visits a week, for any cause. It only sets how far chance moves a small region's share.
VISITS_A_HEAD = 0.008
# The knots of a stream's course in all regions, and the noise at each beside its random walk.
SHARED_KNOT_WEEKS, SHARED_KNOT_SD = 4, 0.08
# The knots of the random walk by which a stream strays from its expected fading.
FADING_KNOT_WEEKS = 13
# A region's drift in a share is AR(1): at knots k weeks apart, its correlation is exp(-k / memory).
OWN_KNOT_WEEKS, OWN_MEMORY_WEEKS = 8, 20
# Sds of the covariates' slopes. Testing is log tests a head less the regions' median: its usual value, and
# the week's departure from that, within 2. Vaccination is the share vaccinated two weeks earlier less the
# regions' mean, and its usual value. Age is the log fatality rate that ages imply, less the regions' mean.
SLOPE_SDS: dict[Covariate, float] = {
    "usual testing": 1.0,
    "recent testing": 1.0,
    "vaccination": 1.0,
    "usual vaccination": 1.0,
    "age": 0.5,
}

# Where no survey holds the level, all streams' shares may move together, which no count can show. They have a
# trend and a random walk, and each region's level of infections has a walk of the same sd.
UNSEEN_TREND_SD_PER_YEAR, UNSEEN_WALK_SD_PER_YEAR, UNSEEN_KNOT_WEEKS = 0.15, 0.2, 26
# They may also swing within months, and come back.
UNSEEN_SWING_SD, UNSEEN_SWING_YEARS = 0.3, 0.5
# With no survey at all, every stream's share may be off by one factor: in all regions, and in each.
UNSURVEYED_LEVEL_SD, UNSURVEYED_OWN_LEVEL_SD = 0.35, 0.25
# How far a user's cases or deaths may differ from those on which their country was calibrated.
CALIBRATED_SHARE_SD = 0.2
# Once a country has surveys, they set its level. Its calibration, which may have seen them, is a start.
OVERRULED_LEVEL_SD = 1.0
# How much the size of the epidemic may differ between regions that have nothing else in common.
EPIDEMIC_SD = 1.0
# A step that the user declares may be of nearly any size.
STEP_SD = 1.0

# A change in a count of so many events says half as much as one among very many.
FEW_EVENTS = 20.0
# Reports fill in for so many weeks. All regions' habit counts as so many of a region's own releases.
REVISED_WEEKS, REVISION_HALF_LIFE_WEEKS, POOLED_RELEASES = 8, 10, 1.0
# Any report may yet change by this share of its events, and large revisions are common.
LEAST_REVISED, REVISION_TAILS = 0.05, 2.0

# The recent fit: its weeks up to the newest report, those whose growth is published, and its noise at each
# knot of a stream's course.
RECENT_WEEKS, TREND_WEEKS, RECENT_KNOT_SD = 52, 8, 0.02
# Growth that the season does not explain fades sooner.
UNSEASONAL_PERSISTENCE = 0.6
# The earlier years that make the season, and the sd in weeks of its smoothing, in all regions and in each.
SEASON_YEARS, SEASON_SMOOTHING_WEEKS = 3, {"shared": 1.4, "own": 2.5}
# The mean and sd of what multiplies earlier years' course.
SEASON_WEIGHTS = {"shared": (0.8, 0.2), "own": (0.5, 0.2)}
# The normal approximation leaves out the doubt in the learnt sds, and in shares beyond their last knot.
FORECAST_WIDENING = 1.15

# The mean and sd of the days from infection to antibodies.
SEROCONVERSION = Delay(16, 7)
# An infection tests positive for virus on this many days in all, spread over the days after it like this.
VIRAL_DAYS, VIRAL_DAYS_SD, VIRAL_TIMING = 11.0, 0.25, Delay(10, 7)
# Each variant's generation time (Park et al. 2023) over that of Singapore in early 2020 (Ganyani et al.
# 2020), by the period in which it took over.
GENERATION_RATIOS = {"Delta takes over": 3.8 / 5.2, "Omicron takes over": 3.0 / 5.2}
# The drift in a series' bias is AR(1), like a region's drift in a share.
SERIES_KNOT_WEEKS, SERIES_MEMORY_WEEKS = 13, 52
# Sds of a series' constant bias and of its drift: for a random sample, and for any other.
SERIES_BIAS_SD, SERIES_DRIFT_SD = {True: 0.07, False: 0.1}, {True: 0.05, False: 0.15}
# The median share of false positives by kind of survey, and the sd of a series' own.
FALSE_POSITIVES, FALSE_POSITIVES_SD = {"antibody": 0.002, "viral": 0.0001}, 1.0
# The median yearly rate at which people lose antibodies, and the sd of a series' own.
WANING_PER_YEAR, WANING_SD = 0.1, 0.5

# Each learnt sd has a log-normal prior, whose median is the value for its kind. In order, they are those of:
# the shared curve's steps, a region's departure from it, and its level; a region's level and drift in a
# share; a report; a week's effect on all regions' reports; a year's straying from the expected fading; a
# site's bias, its log waning, and its bias in a random sample; and a survey's result.
START_SDS: dict[Kind, float] = {
    "shared curve": 0.2,
    "own curve": 0.1,
    "own level": 0.3,
    "level": 0.2,
    "drift": 0.25,
    "noise": 0.1,
    "week": 0.03,
    "fading": 0.25,
    "site": 0.15,
    "site waning": 0.75,
    "random site": 0.05,
    "survey noise": 0.05,
}
# The log sd of those priors, and that by which the eras of one drift differ.
LOG_SD_OF_SDS, LOG_SD_BETWEEN_ERAS = 0.5, 0.2


def age_ifrs(ages: pd.DataFrame) -> pd.Series:
    """The fatality rate of Levin et al. (2020), averaged over each ``region``'s ``population`` by ``age``."""
    people = ages["population"].astype(float)
    deaths = people * 10 ** (-3.27 + 0.0524 * ages["age"].astype(float).clip(upper=90)) / 100
    return deaths.groupby(ages["region"]).sum() / people.groupby(ages["region"]).sum()


def rough_age_ifrs(share_over_65: pd.Series) -> pd.Series:
    """Where hardly anyone is old, the young set the rate, and it falls no further."""
    return AGE_IFR_PER_SHARE_OVER_65 * share_over_65.astype(float).clip(lower=LEAST_SHARE_OVER_65)
