"""Find a stream of reports that gives next to nothing, for weeks in which another says it should go on."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from models_py.checks.evidence import Assumptions
from models_py.checks.reports import WEEKS_ON_END
from models_py.checks.series import WEEK, Counts, date_of, span_of, week_ends
from models_py.results import Check
from models_py.streams import STREAMS

# No epidemic falls in one week to this share of the month before.
STOPPED_SHARE = 0.02
# Fewer can stay away by chance, or by a clerk's habit.
MIN_MISSING = 30
# Fewer, in the quarter before a stop or in another stream during it, show nothing.
MIN_WITNESSED = 10
# Wider testing cut deaths per case about tenfold in 2020, and so did vaccines with Omicron.
MAX_RATIO_FALL = 10
QUARTER_WEEKS = 13


def streams_continue(streams: Mapping[str, Counts], last_day: int, assumes: Assumptions) -> Iterator[Check]:
    read = [name for name in assumes.reads if name in streams]
    if not read or len(streams) < 2:
        return
    ends = week_ends(min(stream.eve for stream in streams.values()), last_day)
    weekly = {name: stream.known_between(ends - WEEK, ends) for name, stream in streams.items()}
    faults, notes = [], []
    for name in read:
        stream, counted = streams[name], weekly[name]
        if not assumes.copes_with_ended_streams:
            counted = np.where(ends > stream.last_day, 0, counted)
        elif stream.last_day + WEEKS_ON_END * WEEK <= last_day:
            notes.append(f"Its {name} end on {date_of(stream.last_day)}, which the method allows for.")
        # Tests are no witness, since they go on when an epidemic is over.
        witnesses = {other: weekly[other] for other in STREAMS if other in weekly and other != name}
        if stop := max(_stops(counted, witnesses), key=lambda stop: stop[0], default=None):
            _, weeks, other = stop
            faults.append(_described(streams, name, other, ends[weeks], assumes.copes_with_ended_streams))
    passed = " ".join(notes) or "No stream stops while others go on."
    yield Check.from_faults("streams_continue", faults, passed)


def _stops(counted: np.ndarray, witnesses: Mapping[str, np.ndarray]) -> Iterator[tuple[float, slice, str]]:
    """Yield the counts that a stop lacks, its weeks and its witness. Weeks that are unknown hold NaN."""
    if len(counted) <= WEEKS_ON_END:
        return
    months = sliding_window_view(np.r_[np.zeros(WEEKS_ON_END), np.nan_to_num(counted)], WEEKS_ON_END)
    # Neither the release of a backlog nor a steady decline makes a stop of the weeks after it.
    levels = np.minimum(np.sort(months[:-1])[:, 1:-1].mean(axis=1), months[:-1, -2:].max(axis=1))
    highest = sliding_window_view(counted, WEEKS_ON_END).max(axis=1)
    is_quiet = highest <= STOPPED_SHARE * levels[: len(highest)]
    firsts = np.flatnonzero(is_quiet[1:] & ~is_quiet[:-1]) + 1
    totals = np.r_[0, np.nancumsum(counted)]
    for first in firsts[totals[firsts] - totals[np.maximum(firsts - QUARTER_WEEKS, 0)] >= MIN_WITNESSED]:
        weeks = slice(first, first + np.r_[counted[first:] <= STOPPED_SHARE * levels[first], False].argmin())
        for other, beside in witnesses.items():
            if (missing := _least_expected(counted, beside, weeks, levels[first])) >= MIN_MISSING:
                yield missing, weeks, other


def _least_expected(counted: np.ndarray, beside: np.ndarray, weeks: slice, level: float) -> float:
    """Its own level, falling as the witness falls, or a cautious share of their earlier ratio."""
    during = np.nan_to_num(beside[weeks])
    pairs = np.array([counted, beside])[:, max(weeks.start - QUARTER_WEEKS, 0) : weeks.start]
    own, before = pairs[:, ~np.isnan(pairs).any(axis=0)]
    if during.sum() < MIN_WITNESSED or not len(own):
        return 0
    at_level = level * np.minimum(during / max(before[-WEEKS_ON_END:].mean(), 1), 1).sum()
    at_ratio = during.sum() * own.sum() / max(before.sum(), MIN_MISSING) / MAX_RATIO_FALL
    expected = max(at_level if WEEKS_ON_END * level >= MIN_WITNESSED else 0, at_ratio)
    return expected if counted[weeks].sum() <= expected / MAX_RATIO_FALL else 0


def _described(streams: Mapping[str, Counts], name: str, other: str, ends: np.ndarray, copes: bool) -> str:
    stream, after, through = streams[name], ends[0] - WEEK, ends[-1]
    if stream.last_day < after + WEEK:
        after, what = stream.last_day, "are not reported"
    else:
        what = f"stand still ({stream.between(after, through):,.0f} reported)"
    advice = (
        "The method takes them at their word, so infections then may be too low."
        if copes
        else f"Supply them, or end the run with --through {date_of(after)}."
    )
    return (
        f"Its {name} {what} {span_of(after, through)}, while {other} go on "
        f"({streams[other].between(after, through):,.0f}). {advice}"
    )
