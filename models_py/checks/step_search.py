"""Find the lasting steps in one stream of a region's reports, and tell them from turns of its epidemic.

A step changes the stream at least 1.5-fold within a week, and moves its ratio to each of the region's other
streams as much. Its ratio to another stream or to the most similar region must stay at the new level, or else
the jump must be plain in the stream alone. Weeks before May 2020, the newest four, gaps and reports of over a
week are not searched, nor are counties and totals. The rules favour a missed step over a false alarm.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from models_py.checks.evidence import Evidence
from models_py.checks.jumps import REACH, around, log_of, weigh_jumps
from models_py.checks.reports import WEEKS_ON_END
from models_py.checks.series import WEEK, Counts, day_numbers, week_ends
from models_py.streams import STREAMS

LAG_WEEKS = {name: stream.lag_weeks for name, stream in STREAMS.items()}
# Streams drift apart by less than this, up or down, all the time.
MIN_STEP = np.log(1.5)
# A week, on the higher side. Fewer can halve by chance.
MIN_WEEKLY_COUNT = 20
# A long series has a few hundred weeks in which chance can feign a step. Outbreaks feign rises too.
MIN_LOG_ODDS, MIN_LOG_ODDS_OF_RISE = 6, 8
# A step shifts a curve, and leaves its weekly growth within this of what it was.
MAX_TURN = 0.3
# With nothing to compare it with, a jump is believed only where weekly growth is below this.
CALM_GROWTH = 0.25
# A step lasts if its ratio to another series is this far apart in four fifths of the weeks on either side.
MIN_GAP, STRAYS = np.log(1.25), 0.2
# Reports did leap within a week or two: either way as testing began, and upwards as Omicron arrived.
FIRST_WAVE_END = day_numbers(np.datetime64("2020-04-30"))
OMICRON_ARRIVAL = day_numbers(np.array(["2021-12-01", "2022-01-31"], "datetime64[D]"))
# So do cases when an outbreak ends a lull, in which they were under this share of their usual week.
LULL = 0.5
# A rise at such a time must be plain in the stream alone.
MIN_LOG_ODDS_IN_SURGE = 18


class Step(NamedTuple):
    """From about ``day``, the stream counts ``ratio`` times what it would have."""

    stream: str
    day: int
    ratio: float


def find_steps(stream: str, evidence: Evidence) -> list[Step]:
    """In order of date. The region's other streams may deny a step; they or a neighbour may confirm it."""
    if stream not in evidence.found_steps:
        evidence.found_steps[stream] = _search(stream, evidence)
    return evidence.found_steps[stream]


def _search(stream: str, evidence: Evidence) -> list[Step]:
    counts = evidence.streams[stream]
    ends = week_ends(counts.eve, counts.last_day)
    weekly = by_week(counts, ends)
    if len(ends) < 2 * WEEKS_ON_END or not len(weeks := np.flatnonzero(_may_step(weekly, ends))):
        return []
    own = weigh_jumps(weekly, weeks)
    may_surge = (ends[weeks] >= OMICRON_ARRIVAL[0]) & (ends[weeks] <= OMICRON_ARRIVAL[1])
    if stream == "cases":
        may_surge |= np.nanmean(_months(around(weekly)[weeks])[:, 0], axis=1) < LULL * np.nanmedian(weekly)
    least = np.where(may_surge & (own.log_ratio > 0), MIN_LOG_ODDS_IN_SURGE, 0)
    is_open = (own.log_odds > least) & (abs(own.log_ratio) >= MIN_STEP)
    weeks, odds, sizes, shares = (each[is_open] for each in (weeks, *own))

    others = [
        by_week(other, ends + WEEK * (LAG_WEEKS[name] - LAG_WEEKS[stream]))
        for name, other in evidence.streams.items()
        if name != stream and name in LAG_WEEKS
    ]
    is_denied = np.zeros(len(weeks), bool)
    for other in others:
        is_denied |= parting(weekly, other, weeks, sizes) < MIN_STEP
    weeks, odds, sizes, shares = (each[~is_denied] for each in (weeks, odds, sizes, shares))
    if not len(weeks):
        return []

    before, after = _growth(around(log_of(weekly))[weeks])
    support = np.where(np.fmax(abs(before), abs(after)) < CALM_GROWTH, odds, 0)
    for other in (*others, *_closest_neighbour(stream, evidence, weekly, ends)):
        if len(lasts := np.flatnonzero(parting(weekly, other, weeks, sizes, STRAYS) >= MIN_GAP)):
            beside = weigh_jumps(weekly, weeks[lasts], other)
            # A ratio steps too when it is the other series that does.
            theirs = weigh_jumps(other, weeks[lasts])
            is_theirs = (theirs.log_ratio * sizes[lasts] < 0) & (theirs.log_odds > odds[lasts])
            is_own = (beside.log_ratio * sizes[lasts] > 0) & ~is_theirs
            both = np.where(is_own, odds[lasts] + beside.log_odds, 0)
            is_best = both > support[lasts]
            support[lasts[is_best]], sizes[lasts[is_best]] = both[is_best], beside.log_ratio[is_best]

    needed = np.where(sizes > 0, MIN_LOG_ODDS_OF_RISE, MIN_LOG_ODDS)
    is_best_nearby = support >= np.where(abs(weeks[:, None] - weeks) <= WEEKS_ON_END, support, 0).max(axis=1)
    days = ends[weeks] + 1 - np.round(WEEK * shares)
    found = np.flatnonzero((support >= needed) & is_best_nearby & (abs(sizes) >= MIN_STEP))
    return [Step(stream, int(days[each]), float(np.exp(sizes[each]))) for each in found]


def by_week(counts: Counts, ends: np.ndarray) -> np.ndarray:
    """NaN where unknown. So are the weeks of a longer report, which spread evenly would make a staircase."""
    weekly = short.known_between(ends - WEEK, ends) if (short := counts.short) else np.full(len(ends), np.nan)
    return np.where(weekly >= 0, weekly, np.nan)


def parting(
    weekly: np.ndarray, other: np.ndarray, weeks: np.ndarray, directions: np.ndarray, strays: float = 0.5
) -> np.ndarray:
    """How far the log ratio of two series moves across each week, in the direction given.

    That is the gap between the weeks before and after, once the share ``strays`` of each that lie nearest
    is left out; a half compares their medians. NaN where ``other`` does not run through the week.
    """
    ratios = np.sign(directions)[:, None] * around(log_of(weekly) - log_of(other))[weeks]
    gaps = _quantiles(ratios[:, REACH + 1 :], strays) - _quantiles(ratios[:, :REACH], 1 - strays)
    return np.where(_spans_month(np.isfinite(ratios)), gaps, np.nan)


def _quantiles(rows: np.ndarray, share: float) -> np.ndarray:
    """Of each row's known values. `np.nanquantile` would take the rows one by one, which is slow."""
    place = share * (np.isfinite(rows).sum(axis=1) - 1)
    below, above = np.sort(rows)[np.arange(len(rows)), np.array([np.floor(place), np.ceil(place)], int)]
    return below + place % 1 * (above - below)


def _months(windows: np.ndarray) -> np.ndarray:
    """By window: the month before its week, and the month that its week opens."""
    return windows[:, REACH - WEEKS_ON_END : REACH + WEEKS_ON_END].reshape(-1, 2, WEEKS_ON_END)


def _spans_month(is_known: np.ndarray) -> np.ndarray:
    """The month on each side lacks one week at most."""
    return (_months(is_known).sum(axis=2) >= WEEKS_ON_END - 1).all(axis=1)


def _may_step(weekly: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """The weeks that can be judged, and in which the counts leave their course without changing it."""
    windows, logs = around(weekly), around(log_of(weekly))
    before, after = _growth(logs)
    # Over the two weeks in which a step in mid-week shows. It only saves weighing every week.
    kink = logs[:, REACH + 1] - logs[:, REACH - 1] - before - after
    return (
        (ends > FIRST_WAVE_END)
        & _spans_month(windows > 0)
        # The newest weeks may be merely incomplete.
        & (np.isfinite(windows[:, REACH:]).sum(axis=1) > WEEKS_ON_END)
        & (np.nansum(_months(windows), axis=2).max(axis=1) >= WEEKS_ON_END * MIN_WEEKLY_COUNT)
        & ~(abs(after - before) > MAX_TURN)
        & ~(abs(kink) < MIN_STEP / 2)
    )


def _growth(logs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Weekly growth in the month before each window's week, and in the month after it."""

    def slope(month: np.ndarray) -> np.ndarray:
        is_known = np.isfinite(month)
        times = np.arange(WEEKS_ON_END) * is_known
        times = is_known * (times - (times.sum(axis=1) / np.maximum(is_known.sum(axis=1), 1))[:, None])
        return np.nansum(times * month, axis=1) / np.maximum((times**2).sum(axis=1), 1)

    return slope(logs[:, REACH - WEEKS_ON_END : REACH]), slope(logs[:, REACH + 1 : REACH + 1 + WEEKS_ON_END])


def _closest_neighbour(
    stream: str, evidence: Evidence, weekly: np.ndarray, ends: np.ndarray
) -> Iterator[np.ndarray]:
    """Of those that report in most of the same weeks, the one whose monthly changes are most like its own."""
    others = [by_week(each[stream], ends) for each in evidence.neighbours if stream in each]
    if not others:
        return
    ratios = log_of(np.where(weekly >= MIN_WEEKLY_COUNT / 2, weekly, np.nan)) - log_of(np.array(others))
    changes = abs(ratios[:, WEEKS_ON_END:] - ratios[:, :-WEEKS_ON_END])
    shared = np.isfinite(changes).sum(axis=1)
    distances = np.nansum(changes, axis=1) / np.maximum(shared, 1)
    yield others[np.where(shared >= (1 - STRAYS) * shared.max(), distances, np.inf).argmin()]
